// The two runs of a command's pair meet the machine at different speeds. An analysis of covariance takes that out.
import { mean, sum, variance } from '../../statistics/descriptive.js'
import type { Replicate } from '../measurements.js'
import { type PairSample, sampleOf } from './paired.js'
import type { Pair } from './pairs.js'

/** Fewer pairs than this say too little of how a command follows the machine's speed. */
const FEWEST_TO_ADJUST = 5

/** The order is random, so a difference in speed of more standard errors than this may be the command's own doing. */
const MOST_BY_CHANCE = 3

/**
 * The sample of `pairs`, had both runs of each met one speed. Where the slope cannot be estimated, the difference in
 * speed becomes the sample's bias. Without known speeds, the sample stays as it is.
 */
export function allowingForSpeed(sample: PairSample, pairs: Pair[], ratios: number[]): PairSample {
  const slowdowns = pairs.map(slowdownOf)
  if (!slowdowns.every(Number.isFinite)) return sample
  const { count } = sample
  const [center, spread] = [mean(slowdowns), variance(slowdowns)]
  if (count < FEWEST_TO_ADJUST || !(Math.abs(center) < MOST_BY_CHANCE * Math.sqrt(spread / count)))
    return { ...sample, bias: center * mean(pairs.flat().map(busyShare)) }
  const slope = sum(ratios.map((ratio, i) => (slowdowns[i] - center) * ratio)) / ((count - 1) * spread)
  const residuals = ratios.map((ratio, i) => ratio - Math.max(0, slope) * slowdowns[i])
  const adjusted = sampleOf(residuals, sample.worstSpread)
  // The slope is an estimate too, and takes one pair's worth of the data.
  const widening = Math.sqrt(
    ((count - 1) / (count - 2)) * (1 + (count * center ** 2) / ((count - 1) * spread)),
  )
  return { ...adjusted, spread: widening * adjusted.spread }
}

function slowdownOf([base, head]: Pair): number {
  return Math.log((head.usage?.reference ?? NaN) / (base.usage?.reference ?? NaN))
}

function busyShare({ usage, measurements }: Replicate): number {
  return Math.min(1, (usage?.cpuTime ?? Infinity) / Number(measurements.totals.dur))
}
