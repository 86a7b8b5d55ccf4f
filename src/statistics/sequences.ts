// Confidence sequences for a normal mean: intervals that hold at every sample size at once, so that sampling may
// stop whenever they look good. Each is the set of means that a mixture likelihood ratio of 1 / alpha does not reject.

/**
 * The variance of the normal prior on the mean, in units of the data's variance. It affects only the width, which is
 * least for a mean about two standard deviations from the value tested.
 */
const PRIOR_VARIANCE = 4

/**
 * The half-width of the mixture-t sequence after `count` values, in sample standard deviations (Wang and Ramdas,
 * "Anytime-valid t-tests and confidence sequences for Gaussian means with unknown variance"). It is infinite while
 * the values are too few to reject any mean at `alpha`.
 */
export function mixtureTMargin(count: number, alpha: number): number {
  const information = 1 + count * PRIOR_VARIANCE
  const ratio = (information / alpha ** 2) ** (1 / count)
  if (ratio >= information) return Infinity
  return Math.sqrt((((count - 1) / count) * (ratio - 1)) / (1 - ratio / information))
}

/** The half-width of Robbins's normal-mixture sequence after `count` values, in known standard deviations. */
export function normalMixtureMargin(count: number, alpha: number): number {
  const information = 1 + count * PRIOR_VARIANCE
  return Math.sqrt((information / PRIOR_VARIANCE) * Math.log(information / alpha ** 2)) / count
}
