// The interval for pairs of processes, and when a run has measured enough of them. Each depends on the other:
// the tests simulate the two together.
import { around, type Interval, mean, variance } from '../../statistics/descriptive.js'
import { studentCritical } from '../../statistics/student.js'
import { judge } from './verdict.js'

/** `unchanged` is not settled by fewer pairs than this. */
export const FEWEST_PAIRS = 6
export const MOST_PAIRS = 135

/** A change of at least this ratio, either way, may be settled by so many pairs. */
const LARGE_CHANGES = [
  { pairs: 2, ratio: 1.6 },
  { pairs: 4, ratio: 1.25 },
]

/**
 * A smaller change stops a run only from so many pairs on, and where it also holds at this part of the chance
 * of error. That is the Haybittle-Peto rule, which leaves most of the chance to the last look.
 */
const INTERIM = { pairs: 5, partOfAlpha: 1 / 15 }

/** Pairs are assumed to be no noisier than this standard deviation, with the weight of so many pairs. */
const WORST_SPREAD = { deviation: 0.15, weight: 6 }

/** A slowdown of this many points more than the threshold must not pass for want of pairs. */
const LARGE_POINTS = 6

/**
 * The interval for the mean of one logarithmic ratio a pair: Student's t, or a moderated t where that is
 * narrower. With two or three pairs Student's t allows for a spread of any size, and cannot confirm even a
 * tripling. The moderated t pools the pairs' variance with that of a very noisy benchmark.
 * `fitted` is how many slopes were fitted to the ratios.
 */
export function pairedInterval(ratios: number[], alpha: number, fitted: number = 0): Interval {
  const pairs = ratios.length
  // A run looks after every pair, which gives chance more tries the longer it goes on.
  const partOfAlpha = Math.min(1 / 3, (7 / pairs) ** 2)
  const observed = pairs > 1 ? variance(ratios) : 0
  const { deviation, weight } = WORST_SPREAD
  const pooled = (weight * deviation ** 2 + (pairs - 1) * observed) / (weight + pairs - 1)
  const margin = (spread: number, freedom: number): number =>
    studentCritical(alpha * partOfAlpha, freedom - fitted) * Math.sqrt(spread / pairs)
  const moderated = margin(Math.max(pooled, observed), weight + pairs - 1)
  return around(mean(ratios), pairs > 1 ? Math.min(margin(observed, pairs - 1), moderated) : moderated)
}

/** Whether a run may stop after so many pairs. `effectAt` gives their interval for a chance of error. */
export function isSettled(
  effectAt: (alpha: number) => Interval,
  alpha: number,
  pairs: number,
  threshold: number,
): boolean {
  const effect = effectAt(alpha)
  const verdict = judge(effect, threshold)
  if (verdict === 'inconclusive') return false
  if (verdict === 'unchanged') return pairs >= FEWEST_PAIRS
  const size = Math.exp(Math.abs(effect.estimate))
  if (LARGE_CHANGES.some((large) => pairs >= large.pairs && size >= large.ratio)) return true
  return pairs >= INTERIM.pairs && judge(effectAt(alpha * INTERIM.partOfAlpha), threshold) === verdict
}

/** Whether the pairs so far point to a slowdown far past the threshold, which they do not yet prove. */
export function isSuspect(effect: Interval, threshold: number): boolean {
  return (
    judge(effect, threshold) === 'inconclusive' &&
    effect.estimate > Math.log1p((threshold + LARGE_POINTS) / 100)
  )
}
