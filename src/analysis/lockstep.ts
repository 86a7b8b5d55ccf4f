// The interval for pairs of processes, and when a run has measured enough of them. Each depends on the other:
// the tests simulate the two together.
import { around, type Interval, mean, variance } from '../statistics/descriptive.js'
import { studentCritical } from '../statistics/student.js'
import { judge } from './verdict.js'

/** A small change is not settled by fewer pairs than this. */
export const FEWEST_PAIRS = 6
export const MOST_PAIRS = 135

/** A change of at least this ratio, either way, may be settled by so many pairs. */
const EARLY_STOPS = [
  { pairs: 2, ratio: 1.8 },
  { pairs: 4, ratio: 1.25 },
  { pairs: FEWEST_PAIRS, ratio: 1 },
]

/** A run looks after every pair, which gives chance more tries. Each look gets this part of the allowance. */
const PART_OF_ALPHA = 1 / 5

/** Pairs are assumed to be no noisier than this standard deviation, with the weight of so many pairs. */
const WORST_SPREAD = { deviation: 0.15, weight: 6 }

/** A slowdown of this many points more than the threshold must not pass for want of pairs. */
const LARGE_POINTS = 6

/**
 * The interval for the mean of one logarithmic ratio a pair: Student's t, or a moderated t where that is
 * narrower. With two or three pairs Student's t allows for a spread of any size, and cannot confirm even a
 * tripling. The moderated t pools the pairs' variance with that of a very noisy benchmark.
 */
export function pairedInterval(ratios: number[], alpha: number): Interval {
  const freedom = ratios.length - 1
  const observed = variance(ratios)
  const { deviation, weight } = WORST_SPREAD
  const pooled = (weight * deviation ** 2 + freedom * observed) / (weight + freedom)
  const margin = (spread: number, degrees: number): number =>
    studentCritical(alpha * PART_OF_ALPHA, degrees) * Math.sqrt(spread / ratios.length)
  const moderated = margin(Math.max(pooled, observed), weight + freedom)
  return around(mean(ratios), Math.min(margin(observed, freedom), moderated))
}

/** Whether a run may stop at this interval, from so many pairs. */
export function isSettled(effect: Interval, pairs: number, threshold: number): boolean {
  return (
    judge(effect, threshold) !== 'inconclusive' &&
    EARLY_STOPS.some((stop) => pairs >= stop.pairs && Math.abs(effect.estimate) >= Math.log(stop.ratio))
  )
}

/** Whether the pairs so far point to a slowdown far past the threshold, which they do not yet prove. */
export function isSuspect(effect: Interval, threshold: number): boolean {
  return (
    judge(effect, threshold) === 'inconclusive' &&
    effect.estimate > Math.log1p((threshold + LARGE_POINTS) / 100)
  )
}
