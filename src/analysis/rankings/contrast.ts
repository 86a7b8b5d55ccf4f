// How much slower one rival is than another, over the rounds that had both.
import type { Interval } from '../../statistics/descriptive.js'
import { studentCritical } from '../../statistics/student.js'
import { trimmedSample } from '../../statistics/trimmed-mean.js'
import { meanOf } from '../process-figures.js'
import { allowingForSpeed } from '../verdicts/machine-speed.js'
import { type PairSample, sampleOf, WORST_SPREAD } from '../verdicts/paired.js'
import type { Pair } from '../verdicts/pairs.js'

/** Fewer rounds than this cannot show their own spread, so the worst is assumed. */
const FEWEST_FOR_SPREAD = 3

/**
 * The logarithmic ratios of `pairs`, second over first. Commands are corrected for the machine's speed. All else is
 * trimmed: among a few rivals' processes, some stray far, and one such would hide a step of 10% in a plain mean.
 */
export function contrastOver(pairs: Pair[]): PairSample {
  const ratios = pairs.map(([first, second]) => Math.log(meanOf(second) / meanOf(first)))
  const plain = sampleOf(ratios, WORST_SPREAD.whole)
  const corrected = allowingForSpeed(plain, pairs, ratios)
  return corrected === plain ? { ...plain, ...trimmedSample(ratios) } : corrected
}

/**
 * Student's interval at `alpha`. A confidence sequence, which verdicts use, is half as wide again, and would leave
 * steps of 10% tied. What guards against a lucky stop here is the least difference that parts two ranks.
 */
export function intervalOf({ count, mean, spread, worstSpread, bias }: PairSample, alpha: number): Interval {
  const deviation =
    count < FEWEST_FOR_SPREAD
      ? studentCritical(alpha, Infinity) * Math.max(spread, worstSpread)
      : studentCritical(alpha, count - 1) * spread
  const margin = deviation / Math.sqrt(count)
  return { estimate: mean, low: mean - Math.max(0, bias) - margin, high: mean - Math.min(0, bias) + margin }
}
