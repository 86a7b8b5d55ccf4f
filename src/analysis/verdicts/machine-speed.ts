// The two runs of a command's pair meet the machine at different speeds. An analysis of covariance takes that out.
import { type Interval, mean, sum, variance } from '../../statistics/descriptive.js'
import type { Pair } from './pairs.js'

/** Fewer pairs than this say too little of how a command follows the machine's speed. */
const FEWEST_TO_ADJUST = 5

/** The order is random, so a difference in speed of more standard errors than this may be the command's own doing. */
const MOST_BY_CHANCE = 3

export interface Adjustment {
  /** A pair's logarithmic ratio, had both runs met one speed. */
  ratioOf(pair: Pair): number
  /** How many times wider the interval has to be, since the slope is an estimate too. */
  widening: number
}

/** There is none where the speeds are not known, or differ between the sides by more than chance. */
export function adjustmentFor(pairs: Pair[], ratioOf: (pair: Pair) => number): Adjustment | undefined {
  const count = pairs.length
  const slowdowns = pairs.map(slowdownOf)
  if (count < FEWEST_TO_ADJUST || !slowdowns.every(Number.isFinite)) return undefined
  const [center, spread] = [mean(slowdowns), variance(slowdowns)]
  const slope = sum(pairs.map((pair, i) => (slowdowns[i] - center) * ratioOf(pair))) / ((count - 1) * spread)
  if (!(Math.abs(center) < MOST_BY_CHANCE * Math.sqrt(spread / count))) return undefined
  return {
    ratioOf: (pair) => ratioOf(pair) - Math.max(0, slope) * slowdownOf(pair),
    widening: Math.sqrt(((count - 1) / (count - 2)) * (1 + (count * center ** 2) / ((count - 1) * spread))),
  }
}

/** An interval that could not be adjusted, stretched to where the machine's speed may have moved it from. */
export function allowingForSpeed(interval: Interval, pairs: Pair[]): Interval {
  const busyShare = ({ usage, measurements }: Pair[0]): number =>
    Math.min(1, (usage?.cpuTime ?? Infinity) / Number(measurements.totals.dur))
  const slowdown = mean(pairs.map(slowdownOf))
  if (!Number.isFinite(slowdown)) return interval
  const shift = slowdown * mean(pairs.flat().map(busyShare))
  return { ...interval, low: interval.low - Math.max(0, shift), high: interval.high - Math.min(0, shift) }
}

function slowdownOf([base, head]: Pair): number {
  return Math.log((head.usage?.reference ?? NaN) / (base.usage?.reference ?? NaN))
}
