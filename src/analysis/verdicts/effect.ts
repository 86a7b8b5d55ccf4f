import { around, type Interval, mean } from '../../statistics/descriptive.js'
import { ALLOCATED } from '../allocations.js'
import type { Replicate } from '../measurements.js'
import type { GateMetric } from '../metrics.js'
import { costOf, countedBy, hasRun, valueAt, valuesOf } from '../process-figures.js'
import { allocationEffect } from './allocation-effect.js'
import { pairedInterval } from './lockstep.js'
import { adjustmentFor, allowingForSpeed } from './machine-speed.js'
import { withoutOutliers } from './outliers.js'
import { type Pair, pairUp } from './pairs.js'
import { quartileMethodEffect, quartileMethodInterval } from './quartile-method.js'
import { pairsWithRareCost } from './rare-costs.js'
import { unitEffect } from './unit-effect.js'
import { FEWEST_FOR_SPREAD, unpairedEffect } from './unpaired.js'
import type { Effect } from './verdict.js'

/** The effect on a metric. There is none where a side lacks it. */
export function effectOf(
  base: Replicate[],
  head: Replicate[],
  metric: GateMetric,
  threshold: number,
  alpha: number,
): Effect | undefined {
  if (metric.kind === ALLOCATED) return allocationEffect(base, head, alpha)
  const counted = countedBy([...base, ...head])
  const [from, to] = [base, head].map((side) => valuesOf(side, metric, counted))
  if (metric.kind === 'unit') return unitEffect(from, to, metric, alpha)
  if (from.length === 0 || to.length === 0) return undefined
  const [before, after] = [base.filter(hasRun), head.filter(hasRun)]
  const pairs = pairUp(before, after)
  if (metric.kind !== 'percentile' && haveQuartiles(pairs) && pairs.length >= FEWEST_FOR_SPREAD)
    return { ...quartileMethodEffect(pairs, alpha, threshold), method: 'lockstep' }
  const { levels, ...effect } = effectOn((each) => costOf(each, metric, counted), before, after, alpha)
  return levels ? { ...effect, levels: [valueAt(levels[0], metric), valueAt(levels[1], metric)] } : effect
}

/** The effect on a positive figure of each process: by pairs where they took turns, and else by sides. */
export function effectOn(
  figure: (replicate: Replicate) => number,
  base: Replicate[],
  head: Replicate[],
  alpha: number,
): Effect {
  const log = (replicate: Replicate): number => Math.log(figure(replicate))
  const pairs = pairUp(base, head)
  const ratioOf = ([before, after]: Pair): number => log(after) - log(before)
  const byQuartiles = haveQuartiles(pairs)
  if (pairs.length < (byQuartiles ? FEWEST_FOR_SPREAD : 2))
    return unpairedEffect(base.map(log), head.map(log), alpha)
  if (byQuartiles) return { ...quartileMethodInterval(pairs.map(ratioOf), alpha), method: 'lockstep' }
  const long = pairsWithRareCost(pairs, ratioOf)
  const kept = long ?? withoutOutliers(pairs, adjustmentFor(pairs, ratioOf)?.ratioOf ?? ratioOf)
  // Scaled by the first, so that equal figures come back exactly.
  const level = (side: 0 | 1): number =>
    figure(kept[0][side]) * Math.exp(mean(kept.map((pair) => log(pair[side]) - log(kept[0][side]))))
  const adjusted = adjustedInterval(kept, ratioOf, alpha)
  return {
    ...(adjusted ?? allowingForSpeed(pairedInterval(kept.map(ratioOf), alpha), kept)),
    method: 'lockstep',
    levels: [level(0), adjusted ? level(0) * Math.exp(adjusted.estimate) : level(1)],
    ...(long ? { longPairs: long.length } : { outliers: pairs.length - kept.length }),
  }
}

function adjustedInterval(
  pairs: Pair[],
  ratioOf: (pair: Pair) => number,
  alpha: number,
): Interval | undefined {
  const adjustment = adjustmentFor(pairs, ratioOf)
  if (adjustment === undefined) return undefined
  const { estimate, high } = pairedInterval(pairs.map(adjustment.ratioOf), alpha, 1)
  return around(estimate, adjustment.widening * (high - estimate))
}

function haveQuartiles(pairs: Pair[]): boolean {
  return pairs.flat().every(({ turns }) => turns?.quartiles !== undefined)
}
