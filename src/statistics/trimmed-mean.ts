import { mean, variance } from './descriptive.js'

/** The share of the values that is left out at each end, which is Wilcox's usual choice. */
const TRIMMED = 0.2

/** A sample whose `count`, `mean` and `spread` go into Student's t as those of a plain one do. */
export interface TrimmedSample {
  count: number
  mean: number
  spread: number
}

/** The trimmed mean of `values`, with Tukey and McLaughlin's winsorized spread in Yuen's scaling. */
export function trimmedSample(values: number[]): TrimmedSample {
  const cut = Math.floor(TRIMMED * values.length)
  const kept = values.toSorted((a, b) => a - b).slice(cut, values.length - cut)
  const winsorized = values.map((value) => Math.min(Math.max(value, kept[0]), kept[kept.length - 1]))
  const squares = variance(winsorized) * (values.length - 1)
  return { count: kept.length, mean: mean(kept), spread: Math.sqrt(squares / Math.max(1, kept.length - 1)) }
}
