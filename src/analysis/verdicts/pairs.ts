import { sum } from '../../statistics/descriptive.js'
import type { Replicate } from '../measurements.js'

/** Two processes that took turns, or ran one right after the other. */
export type Pair = readonly [base: Replicate, head: Replicate]

/** One benchmark's replicates. A side that lacks the benchmark has none. */
export type Sides = Record<'base' | 'head', Replicate[]>

export function pairUp(base: Replicate[], head: Replicate[]): Pair[] {
  const byId = new Map(base.map((replicate) => [replicate.pair, replicate]))
  return head.flatMap((replicate) => {
    const other = replicate.pair !== undefined && byId.get(replicate.pair)
    return other ? [[other, replicate] as const] : []
  })
}

/** Nanoseconds a call, without the time that other processes took. */
export function meanOfTurns({ calls, durations }: NonNullable<Replicate['turns']>): number {
  return sum(durations) / sum(calls)
}

/** Whether all that the two sides recorded comes from pairs that ran the same code on the same data. */
export function ranSameCode(base: Replicate[], head: Replicate[]): boolean {
  const marked = pairUp(base, head).filter((pair) => pair.some(({ sameCode }) => sameCode))
  return marked.length > 0 && marked.length === base.length && marked.length === head.length
}

/** Whether these processes took turns with their partners. */
export function tookTurns(replicates: Replicate[]): boolean {
  return replicates.every(
    ({ turns, preempted, server }) =>
      (turns !== undefined && !turns.whole) || preempted !== undefined || (server?.windows ?? 0) > 1,
  )
}

/** Drops the short checks of same code where there is a full measurement too, as after `--append`. */
export function withoutShortChecks({ base, head }: Sides): Sides {
  const short = new Set(
    pairUp(base, head)
      .filter((pair) => pair.some(({ sameCode }) => sameCode))
      .flat(),
  )
  const [before, after] = [base, head].map((side) => side.filter((replicate) => !short.has(replicate)))
  return before.length > 0 && after.length > 0 ? { base: before, head: after } : { base, head }
}
