import { around, type Interval, mean } from '../statistics/descriptive.js'
import { ALLOCATED, allocationEffect, allocationsOf } from './allocations.js'
import type { Gate } from './gate.js'
import { pairedInterval } from './lockstep.js'
import { adjustmentFor, allowingForSpeed } from './machine-speed.js'
import { latencyAt, type Replicate } from './measurements.js'
import { withoutOutliers } from './outliers.js'
import { meanOfTurns, type Pair, pairUp } from './pairs.js'
import { quartileMethodEffect, quartileMethodInterval } from './quartile-method.js'
import { pairsWithRareCost } from './rare-costs.js'
import { FEWEST_FOR_SPREAD, unpairedEffect } from './unpaired.js'

/** The logarithm of head over base, and how its interval was reached. */
export interface Effect extends Interval {
  method: 'lockstep' | 'mann-whitney' | 'welch' | 'assumed-noise' | 'exact'
  /** The two figures whose ratio the estimate is, where the method has such. */
  levels?: [base: number, head: number]
  /** How many pairs were left out as outliers. */
  outliers?: number
  /** How many long pairs there are, where only they were judged. */
  longPairs?: number
}

/** One value a process. For a time, there is none at all where a process that ran iterations cannot give it. */
export function valuesOf(replicates: Replicate[], gate: Gate): number[] {
  if (gate.metric === ALLOCATED) return allocationsOf(replicates)
  const values = replicates.filter(hasRun).map((replicate) => gatedValue(replicate, gate))
  return values.every((value) => value > 0) ? values : []
}

/** The effect on the metric that gates. There is none where a side lacks it. */
export function effectOf(
  base: Replicate[],
  head: Replicate[],
  gate: Gate,
  threshold: number,
  alpha: number,
): Effect | undefined {
  if (gate.metric === ALLOCATED) return allocationEffect(base, head, alpha)
  if (valuesOf(base, gate).length === 0 || valuesOf(head, gate).length === 0) return undefined
  const [before, after] = [base.filter(hasRun), head.filter(hasRun)]
  const pairs = pairUp(before, after)
  if (gate.metric === 'mean' && haveQuartiles(pairs) && pairs.length >= FEWEST_FOR_SPREAD)
    return { ...quartileMethodEffect(pairs, alpha, threshold), method: 'lockstep' }
  return effectOn((replicate) => gatedValue(replicate, gate), before, after, alpha)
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

function hasRun({ measurements: { totals } }: Replicate): boolean {
  return totals.n > 0 || totals.ops > 0
}

function gatedValue({ measurements, turns, preempted = 0 }: Replicate, gate: Gate): number {
  const value = gate.read(measurements) ?? 0
  if (gate.metric !== 'mean') return value
  if (turns) return meanOfTurns(turns)
  // An iteration that runs until a deadline is no longer for the time that it lost.
  return preempted > 0
    ? Math.max(value * (1 - preempted), Math.min(value, latencyAt(measurements, 0) ?? 0))
    : value
}

function haveQuartiles(pairs: Pair[]): boolean {
  return pairs.flat().every(({ turns }) => turns?.quartiles !== undefined)
}
