// How the changes of a metric read. A ratio above 1 is worse, but what is shown is the change of the figure itself.

import type { GateMetric } from '../analysis/metrics.js'
import { isResource } from '../analysis/resources.js'
import type { MetricResult } from '../analysis/verdicts/judgement.js'
import { formatChange, UNKNOWN } from '../text/units.js'
import { RESOURCE_WORDS } from './wording/resources.js'

/** As in "the mean of each run". */
export function nounOf({ kind, name }: GateMetric): string {
  return isResource(kind) ? RESOURCE_WORDS[kind].noun : kind === 'time-per-op' ? 'time an operation' : name
}

/** The head's figure over the base's. */
export function plainRatio(ratio: number | null, { higherIsBetter }: GateMetric): number | null {
  return ratio !== null && higherIsBetter ? 1 / ratio : ratio
}

/** A change in percent. From nothing or to nothing there is none. */
export function formatStep(before: number | null, after: number | null, ratio: number | null): string {
  if (ratio === null || (before === 0) === (after === 0)) return formatChange(ratio)
  return before === 0 ? 'from 0' : 'to 0'
}

/** As in "-3.0% to +1.2%". */
export function formatInterval({ low, high, metric }: MetricResult): string {
  if (low === null) return UNKNOWN
  return (metric.higherIsBetter ? [high, low] : [low, high])
    .map((end) => formatChange(plainRatio(end, metric)))
    .join(' to ')
}

/** As in "+12.0%", after the metric's name unless that goes without saying. */
export function formatResult({ ratio, metric }: MetricResult, metrics: GateMetric[]): string {
  const change = formatChange(plainRatio(ratio, metric))
  return metrics.length > 1 || metric.higherIsBetter ? `${metric.name} ${change}` : change
}
