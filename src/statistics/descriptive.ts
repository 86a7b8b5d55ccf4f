/** An estimate with its confidence interval. */
export interface Interval {
  estimate: number
  low: number
  high: number
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0)
}

export function mean(values: readonly number[]): number {
  return sum(values) / values.length
}

/** The sample variance; 0 for a single value. */
export function variance(values: readonly number[]): number {
  const center = mean(values)
  return sum(values.map((value) => (value - center) ** 2)) / Math.max(1, values.length - 1)
}

export function median(values: ArrayLike<number>): number {
  const sorted = Float64Array.from(values).sort()
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
}

export function around(estimate: number, margin: number): Interval {
  return { estimate, low: estimate - margin, high: estimate + margin }
}
