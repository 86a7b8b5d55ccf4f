// Estimates how much worse the head is in one metric, by the method that suits the data.
import { mean, variance } from '../../statistics/descriptive.js'
import type { Replicate } from '../measurements.js'
import type { GateMetric } from '../metrics.js'
import { costOf, countedBy, hasRun, valueAt, valuesOf } from '../process-figures.js'
import { figuresOf, forRatio, having, isResource, type Resource, stepOf, TRAITS } from '../resources.js'
import { allowingForHeadCount } from './head-count.js'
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
  /** The part of each margin that is owed to the rounding of a coarse figure. */
  blur?: number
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
  if (isResource(metric.kind)) return resourceEffect(base, head, metric.kind, alpha)
  const cost = (replicate: Replicate): number => costOf(replicate, metric, counted)
  const { levels, ...effect } = effectOn(cost, base.filter(hasRun), head.filter(hasRun), alpha)
  if (metric.kind === 'throughput' && effect.method === 'assumed-noise')
    return allowingForHeadCount(effect, base.filter(hasRun), head.filter(hasRun))
  return levels ? { ...effect, levels: [valueAt(levels[0], metric), valueAt(levels[1], metric)] } : effect
}

/** The effect on what each process used. Only a time has levels: otherwise each side's value stays its median. */
function resourceEffect(base: Replicate[], head: Replicate[], resource: Resource, alpha: number): Effect {
  const { of, subject, quantity } = TRAITS[resource]
  const step = stepOf(figuresOf([...base, ...head], resource), resource)
  const figure = (replicate: Replicate): number => forRatio(of(replicate), step)
  const [before, after] = [base, head].map((side) => having(side, resource))
  if (subject === 'task' && isConstant([...before, ...after].map(figure))) return exactly(0)
  const blur = Math.max(blurOf(before, resource), blurOf(after, resource))
  const { levels, ...effect } = effectOn(figure, before, after, alpha, {
    followsSpeed: quantity === 'time',
    blur,
  })
  const hasZero = figuresOf([...before, ...after], resource).includes(0)
  return { ...effect, blur, levels: quantity === 'time' && !hasZero ? levels : undefined }
}

/** The logarithm of what rounding to steps can hide. Figures that scatter over several steps even that out. */
function blurOf(replicates: Replicate[], resource: Resource): number {
  const figures = figuresOf(replicates, resource)
  const step = stepOf(figures, resource)
  if (step === undefined || variance(figures) > (step / 2) ** 2) return 0
  return Math.log1p(step / forRatio(mean(figures), step))
}

/**
 * The effect on a positive figure of each process: by pairs where there are two or more, and else by sides.
 * `followsSpeed` is whether the figure is higher on a slower machine.
 */
export function effectOn(
  figure: (replicate: Replicate) => number,
  base: Replicate[],
  head: Replicate[],
  alpha: number,
  { followsSpeed = true, blur = 0 }: { followsSpeed?: boolean; blur?: number } = {},
): Effect {
  const log = (replicate: Replicate): number => Math.log(figure(replicate))
  const all = pairUp(base, head)
  if (all.length < 2) {
    const { low, high, bound, ...effect } = unpairedEffect(base.map(log), head.map(log), alpha)
    return { ...effect, low: low - blur, high: high + blur, bound: bound + blur }
  }
  const ratioOf = ([before, after]: Pair): number => log(after) - log(before)
  const pairs = pairsWithRareCost(all, ratioOf) ?? all
  const ratios = pairs.map(ratioOf)
  const plain = sampleOf(ratios, WORST_SPREAD[tookTurns(pairs.flat()) ? 'turns' : 'whole'])
  const sample = { ...(followsSpeed ? allowingForSpeed(plain, pairs, ratios) : plain), blur }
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
