import type { Distribution } from './distribution.js'

/** Percentiles from the minimum to the last that the count supports. `x` is the number of nines: 2 is p99. */
export function percentileCurve(
  distribution: Distribution,
  nines: number,
): { x: number[]; y: (number | null)[] } {
  const x = Array.from({ length: Math.ceil(nines * 24) + 1 }, (_, i) => i / 24)
  const supported = Math.log10(distribution.count) + 1 / 24
  return { x, y: x.map((at) => (at > supported ? null : distribution.percentile(100 * (1 - 10 ** -at)))) }
}

/** The percent of each distribution's values in bins of equal ratio, which leave out the extreme tails. */
export function densities(distributions: Distribution[], bins: number): { x: number[]; ys: number[][] } {
  const low = Math.max(1, Math.min(...distributions.map((each) => each.percentile(0.1)))) / 1.03
  const high = Math.max(1, ...distributions.map((each) => each.percentile(99))) * 1.03
  const step = Math.log(high / low) / bins
  const ys = distributions.map((distribution) => {
    const shares = new Array<number>(bins).fill(0)
    for (const [value, count] of distribution.entries()) {
      const bin = Math.floor(Math.log(value / low) / step)
      if (bin >= 0 && bin < bins) shares[bin] += (100 * count) / distribution.count
    }
    return shares
  })
  return { x: ys[0].map((_, bin) => low * Math.exp((bin + 0.5) * step)), ys }
}
