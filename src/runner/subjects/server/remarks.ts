// Tells, once in a run, what a visit shows beside its figures.
import type { Context } from '../../context.js'
import type { Side } from '../../side.js'
import type { Visited } from './protocol.js'

/** A queue grows where each part of a visit adds this share of its requests to those that are open. */
const GROWING = { parts: 4, share: 0.02 }

export class Remarks {
  private readonly context: Context
  private readonly counts: Map<string, number> = new Map()

  static of(context: Context): Remarks {
    return new Remarks(context)
  }

  constructor(context: Context) {
    this.context = context
  }

  consider(request: string, side: Side, visited: Visited): void {
    const { firstError, statuses, unbroken, load } = visited
    const name = side.compared ? `${request} (${side.role})` : request
    const { onNotice, onFinding } = this.context
    if (firstError !== undefined && this.isNth(1, 'error', name))
      onNotice(
        `${name} has errors, the first of them ${'status' in firstError ? `status ${firstError.status}` : `"${firstError.message}"`}`,
      )
    const redirect = [...statuses.keys()].find((status) => status > 300 && status < 400 && status !== 304)
    if (redirect !== undefined && this.isNth(1, 'redirect', request))
      onNotice(`${name} answers with status ${redirect}, and the redirect is not followed`)
    if (unbroken && this.isNth(3, 'whole', request))
      onNotice(
        `${request} always has a request open at this rate, and a pause would empty its queue, so whole runs alternate`,
      )
    // A busy moment of the machine can make a queue grow once.
    if (load.rate !== undefined && queueGrows(visited) && this.isNth(2, 'queue', name))
      onFinding({
        code: 'queue-grows',
        benchmark: request,
        side: side.compared ? side.role : undefined,
        rate: load.rate,
      })
  }

  /** Counts a remark, and tells whether it has now come up so many times. */
  private isNth(times: number, kind: string, name: string): boolean {
    const count = (this.counts.get(`${kind} ${name}`) ?? 0) + 1
    this.counts.set(`${kind} ${name}`, count)
    return count === times
  }
}

/** Whether ever more requests were open, as where a server cannot serve a rate. */
export function queueGrows({ latencies, ends }: Pick<Visited, 'latencies' | 'ends'>): boolean {
  const { parts, share } = GROWING
  const dues = ends.map((end, i) => end - latencies[i])
  const lastDue = dues.reduce((a, b) => Math.max(a, b), 0)
  const open = Array.from({ length: parts }, (_, part) => {
    const at = (lastDue * (part + 1)) / parts
    return dues.filter((due, i) => due <= at && ends[i] > at).length
  })
  return open.every((count, i) => i === 0 || count - open[i - 1] > 1 + (share * ends.length) / parts)
}
