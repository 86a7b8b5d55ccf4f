// The method for pairs of processes: a confidence sequence for the mean of their logarithmic ratios.
import { mean, variance } from '../../statistics/descriptive.js'
import { mixtureTMargin, normalMixtureMargin } from '../../statistics/sequences.js'
import { BOUND_ALPHA, type Limits } from './verdict.js'

/**
 * The standard deviation of a pair that is assumed at worst, where the sides took turns and where they ran whole.
 * Two or three pairs cannot show their own, and without it they would not confirm even a tenfold change.
 */
export const WORST_SPREAD = { turns: 0.2, whole: 0.3 }

/** The part of the chance of error that goes to the sequence with that assumption. */
const FOR_WORST_SPREAD = 0.1

/** Measured times never agree this closely, so a smaller spread is that of counts or of stated durations. */
const NO_SPREAD = 1e-6

/** What the method needs to know of some pairs. */
export interface PairSample {
  count: number
  /** The mean and the standard deviation of their logarithmic ratios. */
  mean: number
  spread: number
  worstSpread: number
  /** How far a known bias may have raised the mean, or lowered it where negative. */
  bias: number
  /** How far the rounding of a coarse figure may have moved the mean, either way. */
  blur?: number
}

export function sampleOf(ratios: number[], worstSpread: number): PairSample {
  return {
    count: ratios.length,
    mean: mean(ratios),
    spread: Math.sqrt(variance(ratios)),
    worstSpread,
    bias: 0,
  }
}

/** The limits at `alpha`. Pairs that all give the same ratio have no margin, unless rounding made them. */
export function pairedLimits(sample: PairSample, alpha: number): Limits {
  const isExact = sample.count > 1 && sample.spread < NO_SPREAD && !sample.blur
  return sequenceLimits(isExact ? { ...sample, spread: 0, worstSpread: 0 } : sample, alpha)
}

/** The limits at `alpha` that hold also where the pairs agree by chance. */
export function sequenceLimits(
  { count, mean, spread, worstSpread, bias, blur = 0 }: PairSample,
  alpha: number,
): Limits {
  const marginAt = (chance: number): number => {
    const deviations = mixtureTMargin(count, (1 - FOR_WORST_SPREAD) * chance)
    const assumed = Math.max(spread, worstSpread) * normalMixtureMargin(count, FOR_WORST_SPREAD * chance)
    return deviations === Infinity ? assumed : Math.min(assumed, spread * deviations)
  }
  const [least, most] = [mean - Math.max(0, bias) - blur, mean - Math.min(0, bias) + blur]
  const margin = marginAt(alpha)
  // The sequences are symmetric, so each end has half of the chance.
  return { estimate: mean, low: least - margin, high: most + margin, bound: most + marginAt(2 * BOUND_ALPHA) }
}
