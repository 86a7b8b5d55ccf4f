// The verdicts, and how an effect's interval and bound decide between them.
import type { Interval } from '../../statistics/descriptive.js'

export type Verdict = 'slower' | 'faster' | 'unchanged' | 'inconclusive' | 'added' | 'removed' | 'failed'

/** The verdicts that fail a comparison only on request. */
export const OPTIONAL_FAILURES = ['inconclusive', 'added', 'removed', 'faster'] as const

/** The chance, over all benchmarks of one comparison, that an interval misses the true ratio. */
export const ALPHA = 0.01

/**
 * The chance that one benchmark's true ratio is above its bound. The benchmarks need not share it: to pass a suite
 * wrongly, the slow benchmark's own bound has to fail (an intersection-union test).
 */
export const BOUND_ALPHA = 0.05

/** The logarithm of how many times worse the head is: an estimate, its interval and its upper bound. */
export interface Limits extends Interval {
  bound: number
}

export type Method = 'lockstep' | 'mann-whitney' | 'welch' | 'assumed-noise' | 'exact'

/** The limits of a change that is known without error. */
export function exactly(estimate: number): Limits & { method: Method } {
  return { estimate, low: estimate, high: estimate, bound: estimate, method: 'exact' }
}

/**
 * The highest bound, in percent, that counts as `unchanged`. It is a point above the threshold: were they equal, a
 * change of just that size could never be settled either way.
 */
export function bandOf(threshold: number): number {
  return threshold + 1
}

/** The direction of a change that is significant and past `threshold` percent. */
export function changeOf(
  { estimate, low, high }: Interval,
  threshold: number,
): 'slower' | 'faster' | undefined {
  const limit = Math.log1p(threshold / 100)
  if (low > 0 && estimate > limit) return 'slower'
  return high < 0 && estimate < -limit ? 'faster' : undefined
}

/** The verdict that an effect's limits support. */
export function judge(limits: Limits, threshold: number): Verdict {
  const isUnchanged =
    limits.bound <= Math.log1p(bandOf(threshold) / 100) && limits.estimate >= -Math.log1p(threshold / 100)
  return changeOf(limits, threshold) ?? (isUnchanged ? 'unchanged' : 'inconclusive')
}

const WORST_FIRST: Verdict[] = ['failed', 'slower', 'inconclusive', 'faster', 'unchanged', 'added', 'removed']

/** Sorts results by verdict, worst first, and then by ratio, highest first. */
export function byVerdict(
  a: { verdict: Verdict; ratio: number | null },
  b: { verdict: Verdict; ratio: number | null },
): number {
  return WORST_FIRST.indexOf(a.verdict) - WORST_FIRST.indexOf(b.verdict) || (b.ratio ?? 0) - (a.ratio ?? 0)
}
