import type { Steps } from '../../harnesses/steps.js'
import { median } from '../../statistics/descriptive.js'
import { Sampler } from './sampler.js'

const TURNS = 15

/** By kind of call and rough size of batch, so that a process with many tasks measures each once. */
const known: Map<string, number> = new Map()

/**
 * The milliseconds a call of a task that does nothing. There are several, called in turn, because a lone one
 * is inlined and costs nothing at all, while what is left of a real task still touches its variables.
 */
export function* emptyCallMs(awaited: boolean, batch: number): Steps<number> {
  const key = `${awaited} ${Math.round(Math.log(batch))}`
  if (!known.has(key)) known.set(key, yield* measure(awaited, batch))
  return known.get(key) as number
}

function* measure(awaited: boolean, batch: number): Steps<number> {
  const empties = [(): void => {}, (): void => {}, (): void => {}, (): void => {}]
  let next = 0
  const empty = (): void => empties[next++ & 3]()
  const sampler = new Sampler({ fn: awaited ? async () => empty() : empty, awaited })
  const times: number[] = []
  for (let i = 0; i < TURNS; i++) {
    const { ms, lostMs, calls } = yield* sampler.turn('warmup', { batch, samples: Infinity, ms: 2 })
    sampler.discard()
    times.push((ms - lostMs) / calls)
  }
  // The first turns are the compiler's.
  return median(times.slice(-TURNS / 3))
}
