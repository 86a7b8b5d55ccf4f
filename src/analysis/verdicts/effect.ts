// Estimates how much worse the head is in one metric, by the method that suits the data.
import { mean } from '../../statistics/descriptive.js'
import { ALLOCATED, forRatio } from '../allocations.js'
import type { Replicate } from '../measurements.js'
import type { GateMetric } from '../metrics.js'
import { costOf, countedBy, hasRun, valueAt, valuesOf } from '../process-figures.js'
import { allowingForSpeed } from './machine-speed.js'
import { type PairSample, pairedLimits, sampleOf, WORST_SPREAD } from './paired.js'
import { type Pair, pairUp, tookTurns } from './pairs.js'
import { pairsWithRareCost } from './rare-costs.js'
import { isConstant, unitEffect } from './unit-effect.js'
import { unpairedEffect } from './unpaired.js'
import { exactly, type Limits, type Method } from './verdict.js'

export interface Effect extends Limits {
  method: Method
  /** The two figures that the estimate compares, where the method has such. */
  levels?: [base: number, head: number]
  /** The pairs that were judged, under the method `lockstep`. */
  sample?: PairSample
  /** Whether those are only the long pairs, which met a rare cost. */
  rareCost?: boolean
}

/** The effect on a metric. There is none where a side lacks it. */
export function effectOf(
  base: Replicate[],
  head: Replicate[],
  metric: GateMetric,
  alpha: number,
): Effect | undefined {
  const counted = countedBy([...base, ...head])
  const [from, to] = [base, head].map((side) => valuesOf(side, metric, counted))
  if (metric.kind === 'unit') return unitEffect(from, to, metric, alpha)
  if (from.length === 0 || to.length === 0) return undefined
  if (metric.kind === ALLOCATED)
    return isConstant([...from, ...to].map(forRatio)) ? exactly(0) : allocationEffect(base, head, alpha)
  const cost = (replicate: Replicate): number => costOf(replicate, metric, counted)
  const { levels, ...effect } = effectOn(cost, base.filter(hasRun), head.filter(hasRun), alpha)
  return levels ? { ...effect, levels: [valueAt(levels[0], metric), valueAt(levels[1], metric)] } : effect
}

/** It has no levels: each side's value stays its median, which may be 0. */
function allocationEffect(base: Replicate[], head: Replicate[], alpha: number): Effect {
  const [before, after] = [base, head].map((side) => side.filter(({ allocated }) => allocated !== undefined))
  return { ...effectOn(({ allocated = 0 }) => forRatio(allocated), before, after, alpha), levels: undefined }
}

/** The effect on a positive figure of each process: by pairs where there are two or more, and else by sides. */
export function effectOn(
  figure: (replicate: Replicate) => number,
  base: Replicate[],
  head: Replicate[],
  alpha: number,
): Effect {
  const log = (replicate: Replicate): number => Math.log(figure(replicate))
  const all = pairUp(base, head)
  if (all.length < 2) return unpairedEffect(base.map(log), head.map(log), alpha)
  const ratioOf = ([before, after]: Pair): number => log(after) - log(before)
  const pairs = pairsWithRareCost(all, ratioOf) ?? all
  const ratios = pairs.map(ratioOf)
  const plain = sampleOf(ratios, WORST_SPREAD[tookTurns(pairs.flat()) ? 'turns' : 'whole'])
  const sample = allowingForSpeed(plain, pairs, ratios)
  // Scaled by the first, so that equal figures come back exactly.
  const level = (side: 0 | 1): number =>
    figure(pairs[0][side]) * Math.exp(mean(pairs.map((pair) => log(pair[side]) - log(pairs[0][side]))))
  return {
    ...pairedLimits(sample, alpha),
    method: 'lockstep',
    levels: [level(0), level(1) * Math.exp(sample.mean - plain.mean)],
    sample,
    rareCost: pairs !== all,
  }
}
