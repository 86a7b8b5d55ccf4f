// Finds the bytes that a request keeps alive in a Node server. It comes after the timed visits, since a forced
// collection discards compiled code.
import type { HttpRequest } from '../../../config/requests.js'
import type { RetentionNote } from '../../../points/notes.js'
import { sum } from '../../../statistics/descriptive.js'
import type { Servers } from './servers.js'

/** The heap is weighed around so many stretches of load. A leak shows in each, and a cache that fills up does not. */
const STRETCH = { count: 2, calls: 500, ms: 150 }

/** The engine's own tables, and the compiler's, add up to so many bytes in a stretch. */
const NOISE_BYTES = 48_000

/** For each request, a note for each server. A server without an agent has none. */
export async function weighRequests(
  servers: Servers,
  requests: HttpRequest[],
  timeoutMs: number,
): Promise<(RetentionNote | undefined)[][]> {
  const { processes } = servers
  if (processes.every(({ agents }) => agents.count === 0)) return []
  const weigh = (): Promise<number[]> =>
    Promise.all(
      processes.map(async ({ agents }) => {
        const answers = await agents.ask({ type: 'weigh' }, timeoutMs)
        return answers.length === 0 ? NaN : sum(answers.map((bytes) => bytes ?? NaN))
      }),
    )
  let before = await weigh()
  const notes: (RetentionNote | undefined)[][] = []
  for (const request of requests) {
    const stretches: RetentionNote[][] = processes.map(() => [])
    do {
      const visited = await servers.visit(request, {
        calls: STRETCH.calls,
        ms: STRETCH.ms,
      })
      const after = await weigh()
      for (const [i, { ends }] of visited.entries())
        stretches[i].push({ kind: 'retention', calls: ends.length, bytes: after[i] - before[i] })
      before = after
    } while (stretches[0].length < STRETCH.count && stretches.some((own) => own[0].bytes > NOISE_BYTES))
    notes.push(stretches.map(retentionOf))
  }
  return notes
}

/** The least growth of some stretches, which is 0 within the noise. */
export function retentionOf(stretches: RetentionNote[]): RetentionNote | undefined {
  if (stretches.some(({ bytes, calls }) => Number.isNaN(bytes) || calls === 0)) return undefined
  const [least] = stretches.toSorted((a, b) => a.bytes / a.calls - b.bytes / b.calls)
  return least.bytes > NOISE_BYTES ? least : { ...least, bytes: 0 }
}
