import type { Interval } from '../../statistics/descriptive.js'

export type Verdict = 'slower' | 'faster' | 'unchanged' | 'inconclusive' | 'added' | 'removed' | 'failed'

/** The verdicts that fail a comparison only on request. */
export const OPTIONAL_FAILURES = ['inconclusive', 'added', 'removed', 'faster'] as const

/** The chance, over all benchmarks of one comparison, that an interval misses the true ratio. */
export const ALPHA = 0.01

/**
 * The band in percent that `unchanged` needs the whole interval to lie in. It is a point wider than the
 * threshold: were they equal, a change of just that size could never be settled either way.
 */
export function bandOf(threshold: number): number {
  return threshold + 1
}

/** Judges the logarithm of head over base. */
export function judge({ estimate, low, high }: Interval, threshold: number): Verdict {
  const limit = Math.log1p(threshold / 100)
  const band = Math.log1p(bandOf(threshold) / 100)
  if (low > 0 && estimate > limit) return 'slower'
  if (high < 0 && estimate < -limit) return 'faster'
  return low >= -band && high <= band ? 'unchanged' : 'inconclusive'
}

/** How many times the data it would take to settle an open effect, if its estimate holds. */
export function dataToSettle({ estimate, low, high }: Interval, threshold: number): number {
  const size = Math.abs(estimate)
  const room = size > Math.log1p(threshold / 100) ? size : Math.log1p(bandOf(threshold) / 100) - size
  return (Math.max(high - estimate, estimate - low) / room) ** 2
}

const WORST_FIRST: Verdict[] = ['failed', 'slower', 'inconclusive', 'faster', 'unchanged', 'added', 'removed']

/** Sorts the worst first. Of two with one verdict, that is the one with the higher ratio. */
export function byVerdict<Result extends { verdict: Verdict; ratio: number | null }>(
  a: Result,
  b: Result,
): number {
  return WORST_FIRST.indexOf(a.verdict) - WORST_FIRST.indexOf(b.verdict) || (b.ratio ?? 0) - (a.ratio ?? 0)
}

/** The logarithm of how many times worse the head is, and how its interval was reached. */
export interface Effect extends Interval {
  method: 'lockstep' | 'mann-whitney' | 'welch' | 'assumed-noise' | 'exact'
  /** The two figures that the estimate compares, where the method has such. */
  levels?: [base: number, head: number]
  /** How many pairs were left out as outliers. */
  outliers?: number
  /** How many long pairs there are, where only they were judged. */
  longPairs?: number
}
