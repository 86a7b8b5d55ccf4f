// Another tool's units: each process gives one figure, of any size, which may be 0 or an exact count.
import type { GateMetric } from '../metrics.js'
import { FEWEST_FOR_SPREAD, unpairedEffect } from './unpaired.js'
import { exactly, type Limits, type Method } from './verdict.js'

/** What 0 counts as in a ratio with these figures: 1, as for bytes, but at most half of the least of the others. */
export function standInForZero(values: number[]): number {
  return values.reduce((least, value) => (value > 0 ? Math.min(least, value / 2) : least), 1)
}

/** The effect on a unit. There is none where a side lacks it, or where figures below 0 differ. */
export function unitEffect(
  base: number[],
  head: number[],
  { name, higherIsBetter }: GateMetric,
  alpha: number,
): (Limits & { method: Method }) | undefined {
  if (base.length === 0 || head.length === 0) return undefined
  const all = [...base, ...head]
  if (isConstant(all)) return exactly(0)
  if (!all.every((value) => value >= 0 && value < Infinity)) return undefined
  const zero = standInForZero(all)
  const [before, after] = [base, head].map((side) =>
    side.map((value) => (higherIsBetter ? -1 : 1) * Math.log(value || zero)),
  )
  return isConstant(base) && isConstant(head) && Math.min(base.length, head.length) >= fewestForExact(name)
    ? exactly(after[0] - before[0])
    : unpairedEffect(before, after, alpha)
}

export function isConstant(values: number[]): boolean {
  return values.every((value) => value === values[0])
}

/** So many processes that agree show a figure to be exact. A rounded time can agree twice by chance. */
function fewestForExact(unit: string): number {
  if (unit === 'allocs/op') return 1
  return unit.endsWith('/op') && !/(^|[^a-z])([nuµm]?s|sec)\/op$/i.test(unit) ? 2 : FEWEST_FOR_SPREAD
}
