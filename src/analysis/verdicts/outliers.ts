// Now and then the engine compiles or collects differently in one process, for all of its life.
import { mean, median } from '../../statistics/descriptive.js'

/** An outlier is further from the median than this logarithmic ratio, and than so many median deviations. */
const FAR = { ratio: 0.07, deviations: 12 }

/** At least so many pairs are kept, and this share of them. */
const KEPT = { pairs: 6, share: 0.8 }

/** Outliers that raise the mean by more than this stay in. They may be a cost that only some processes meet. */
const MOST_HIDDEN = 0.03

/** The pairs to judge by, given the logarithmic ratio of each. */
export function withoutOutliers<Pair>(pairs: Pair[], ratioOf: (pair: Pair) => number): Pair[] {
  const ratios = pairs.map(ratioOf)
  const center = median(ratios)
  const distances = ratios.map((ratio) => Math.abs(ratio - center))
  const limit = Math.max(FAR.ratio, FAR.deviations * median(distances))
  const kept = pairs.filter((_, i) => distances[i] <= limit)
  const enough = kept.length >= Math.max(KEPT.pairs, KEPT.share * pairs.length)
  return enough && mean(ratios) - mean(kept.map(ratioOf)) <= MOST_HIDDEN ? kept : pairs
}
