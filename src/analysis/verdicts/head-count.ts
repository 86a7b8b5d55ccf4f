// The throughput of processes that ran at once is their number times the rate of each. The noise that is assumed
// between single runs is that of the machine's speed, which moves the rate of each and never their number.
import { mean } from '../../statistics/descriptive.js'
import type { Replicate } from '../measurements.js'
import type { Limits } from './verdict.js'

/** The logarithm of how far the number at once varies by itself, as processes start and end at different times. */
const STAGGER = Math.log(1.15)

/**
 * Narrows the assumed limits of a throughput whose change is owed to the number of processes at once. All the
 * change in the rate of each still counts as noise, and the far end and the bound stay, so it never makes a pass.
 */
export function allowingForHeadCount<Assumed extends Limits>(
  limits: Assumed,
  base: Replicate[],
  head: Replicate[],
): Assumed {
  const [before, after] = [base, head].map((side) => mean(side.map(({ atOnce = 1 }) => Math.log(atOnce))))
  const { estimate, low, high } = limits
  const margin = Math.abs(estimate - (before - after)) + STAGGER
  if (estimate > margin) return { ...limits, low: Math.max(low, estimate - margin) }
  return estimate < -margin ? { ...limits, high: Math.min(high, estimate + margin) } : limits
}
