// Judges one metric of one benchmark by its figures.
import { median } from '../../statistics/descriptive.js'
import type { Replicate } from '../measurements.js'
import { type GateMetric, isOfTime } from '../metrics.js'
import { countedBy, sidesFor, valuesOf } from '../process-figures.js'
import { effectOf } from './effect.js'
import { mismatchesOf } from './mismatches.js'
import { explain, lackOf, wayToReplicate } from './reasons.js'
import { bandOf, type Effect, judge, type Verdict } from './verdict.js'

export interface MetricOutcome {
  verdict: Verdict
  /** Above 1 is worse: head over base, or base over head for a metric that is better when higher. */
  ratio: number | null
  /** The ends of the ratio's interval. */
  low: number | null
  high: number | null
  /** In percent. */
  threshold: number
  /** `unchanged` means that the interval lies within this many percent. */
  band: number
  method: Effect['method'] | null
  /** Why the verdict is what it is, or what would settle it. */
  reason: string | null
}

export interface MetricComparison extends MetricOutcome {
  metric: string
  /** Each side's value. */
  base: number | null
  head: number | null
}

/** Whether it is one that this benchmark's tool reports at all: not every benchmark has every unit, or a time. */
export function appliesTo(metric: GateMetric, replicates: Replicate[]): boolean {
  if (metric.kind === 'unit') return valuesOf(replicates, metric).length > 0
  return !isOfTime(metric) || !replicates.every(({ measurements }) => measurements.untimed)
}

/** `alpha` is its share of the chance of error. Unless it is `tested`, it gets its values and no ratio. */
export function compareMetric(
  base: Replicate[],
  head: Replicate[],
  metric: GateMetric,
  threshold: number,
  alpha: number,
  tested: boolean,
): { result: MetricComparison; mismatches: string[] } {
  const sides = sidesFor(metric, base, head)
  const counted = countedBy(sides.flat())
  const values = sides.map((side) => valuesOf(side, metric, counted))
  const effect = tested ? effectOf(sides[0], sides[1], metric, threshold, alpha) : undefined
  const [before, after] = effect?.levels ?? values.map((side) => (side.length === 0 ? null : median(side)))
  const [ratio = null, low = null, high = null] = effect
    ? [effect.estimate, effect.low, effect.high].map(Math.exp)
    : []
  const mismatches = mismatchesOf(base, head, metric, threshold)

  function verdictAndReason(): [Verdict, string | null] {
    if (before === null) return ['inconclusive', `the base gives no ${lackOf(metric, base)}`]
    if (after === null) return ['inconclusive', `the head gives no ${lackOf(metric, head)}`]
    if (effect === undefined)
      return ['inconclusive', `its ${metric.name} goes below 0, where a ratio means nothing`]
    const verdict = judge(effect, threshold)
    if (mismatches.some(({ invalidates }) => invalidates?.(verdict, effect.estimate)))
      return ['inconclusive', `its ${metric.name} was recorded in ways that cannot be compared`]
    const processes = (isOfTime(metric) ? sides : values).map(({ length }) => length)
    const way = wayToReplicate(head.length <= base.length ? head : base)
    return [verdict, explain(verdict, effect, threshold, alpha, processes, way)]
  }

  const [verdict, reason] = verdictAndReason()
  const method = effect?.method ?? null
  const outcome = { verdict, ratio, low, high, threshold, band: bandOf(threshold), method, reason }
  return {
    result: { metric: metric.name, ...outcome, base: before, head: after },
    mismatches: mismatches.map(({ text }) => text),
  }
}

export function withVerdict(
  result: MetricComparison,
  other?: [Verdict, reason: string | null],
): MetricComparison {
  return other === undefined ? result : { ...result, verdict: other[0], reason: other[1] }
}
