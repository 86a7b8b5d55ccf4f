import { around, type Interval, mean, variance } from '../../statistics/descriptive.js'
import { rankSumInterval } from '../../statistics/ranks.js'
import { studentCritical } from '../../statistics/student.js'

/**
 * How far apart two processes are assumed to be able to land, where there are too few to show it. Identical
 * code has come out 1.8 times apart on a shared machine, and a tripling has to fail.
 */
export const PROCESS_NOISE = 2.25

/** With fewer processes than this on a side, their spread says nothing. */
export const FEWEST_FOR_SPREAD = 3

/** The effect between two sets of processes, given the logarithm of each one's value. */
export function unpairedEffect(
  base: number[],
  head: number[],
  alpha: number,
): Interval & { method: 'mann-whitney' | 'welch' | 'assumed-noise' } {
  const enough = Math.min(base.length, head.length) >= FEWEST_FOR_SPREAD
  const ranked = enough ? rankSumInterval(thinned(base), thinned(head), alpha) : undefined
  if (ranked !== undefined) return { ...ranked, method: 'mann-whitney' }

  const estimate = mean(head) - mean(base)
  const [b, h] = [variance(base) / base.length, variance(head) / head.length]
  const error = Math.sqrt(b + h)
  const assumed = Math.max(Math.log(PROCESS_NOISE), enough ? studentCritical(alpha, Infinity) * error : 0)
  if (enough) {
    // Ranks of a few processes can never be rare enough, however far apart they lie. Their sizes can.
    const freedom = (b + h) ** 2 / (b ** 2 / (base.length - 1) + h ** 2 / (head.length - 1))
    const margin = error > 0 ? studentCritical(alpha, freedom) * error : 0
    if (margin < assumed) return { ...around(estimate, margin), method: 'welch' }
  }
  return { ...around(estimate, assumed), method: 'assumed-noise' }
}

/** Ranks compare every two processes, so of thousands only evenly spaced ones are taken. */
function thinned(values: number[]): number[] {
  const step = Math.ceil(values.length / 1000)
  return values.filter((_, i) => i % step === 0)
}
