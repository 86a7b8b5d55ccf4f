// The methods for sides that were recorded apart.
import { around, type Interval, mean, variance } from '../../statistics/descriptive.js'
import { rankSumCritical, rankSumInterval } from '../../statistics/ranks.js'
import { studentCritical } from '../../statistics/student.js'
import { BOUND_ALPHA, type Limits, type Method } from './verdict.js'

/**
 * How far apart two processes are assumed to be able to land, where there are too few to show it. Identical
 * code has come out 1.8 times apart on a shared machine, and a tripling has to fail.
 */
export const PROCESS_NOISE = 2.25

/** With fewer processes than this on a side, their spread says nothing. */
export const FEWEST_FOR_SPREAD = 3

type UnpairedEffect = Limits & { method: Method }

/** The effect between two sets of processes, given the logarithm of each one's value. */
export function unpairedEffect(base: number[], head: number[], alpha: number): UnpairedEffect {
  const limitsBy = (method: Method, intervalAt: (chance: number) => Interval): UnpairedEffect => ({
    ...intervalAt(alpha),
    bound: intervalAt(2 * BOUND_ALPHA).high,
    method,
  })
  const enough = Math.min(base.length, head.length) >= FEWEST_FOR_SPREAD
  const [from, to] = [thinned(base), thinned(head)]
  if (enough && rankSumCritical(from.length, to.length, alpha) >= 0)
    return limitsBy('mann-whitney', (chance) => rankSumInterval(from, to, chance) as Interval)

  const estimate = mean(head) - mean(base)
  const [b, h] = [variance(base) / base.length, variance(head) / head.length]
  const error = Math.sqrt(b + h)
  const assumed = Math.max(Math.log(PROCESS_NOISE), enough ? studentCritical(alpha, Infinity) * error : 0)
  if (enough) {
    // Ranks of a few processes can never be rare enough, however far apart they lie. Their sizes can.
    const freedom = (b + h) ** 2 / (b ** 2 / (base.length - 1) + h ** 2 / (head.length - 1))
    const marginAt = (chance: number): number => (error > 0 ? studentCritical(chance, freedom) * error : 0)
    if (marginAt(alpha) < assumed) return limitsBy('welch', (chance) => around(estimate, marginAt(chance)))
  }
  return limitsBy('assumed-noise', () => around(estimate, assumed))
}

/** The fewest processes a side whose ranks can be as rare as `alpha`. */
export function fewestForRanks(alpha: number): number {
  let count = FEWEST_FOR_SPREAD
  while (rankSumCritical(count, count, alpha) < 0) count++
  return count
}

/** Ranks compare every two processes, so of thousands only evenly spaced ones are taken. */
function thinned(values: number[]): number[] {
  const step = Math.ceil(values.length / 1000)
  return values.filter((_, i) => i % step === 0)
}
