import { sum } from '../../statistics/descriptive.js'
import type { Replicate } from '../measurements.js'

/** Two processes that took turns, or ran one right after the other. */
export type Pair = readonly [base: Replicate, head: Replicate]

export type Turns = NonNullable<Replicate['turns']>

export function pairUp(base: Replicate[], head: Replicate[]): Pair[] {
  const byId = new Map(base.map((replicate) => [replicate.pair, replicate]))
  return head.flatMap((replicate) => {
    const other = replicate.pair !== undefined && byId.get(replicate.pair)
    return other ? [[other, replicate] as const] : []
  })
}

/** Nanoseconds a call, without the time that other processes took. */
export function meanOfTurns({ calls, durations }: Turns): number {
  return sum(durations) / sum(calls)
}

/** Whether all that the two sides recorded comes from pairs that ran the same code on the same data. */
export function ranSameCode(base: Replicate[], head: Replicate[]): boolean {
  const marked = pairUp(base, head).filter((pair) => pair.some(({ sameCode }) => sameCode))
  return marked.length > 0 && marked.length === base.length && marked.length === head.length
}

/** Beside a full measurement, as after `--append`, short checks are too rough to count. */
export function withoutShortChecks(base: Replicate[], head: Replicate[]): Replicate[][] {
  const short = new Set(
    pairUp(base, head)
      .filter((pair) => pair.some(({ sameCode }) => sameCode))
      .flat(),
  )
  const rest = [base, head].map((side) => side.filter((replicate) => !short.has(replicate)))
  return rest.every(({ length }) => length > 0) ? rest : [base, head]
}
