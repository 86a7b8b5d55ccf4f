// A cost that comes once in a thousand calls shows only in pairs that made so many.
import { mean, sum } from '../../statistics/descriptive.js'
import type { Pair } from './pairs.js'

/** A pair is long where both its processes made this many calls. */
export const LONG_CALLS = 1000

/** Long pairs have met a cost that short ones missed where their logarithmic ratio is higher by this much. */
const MISSED = 0.08

export function isLong(pair: Pair): boolean {
  return pair.every(({ turns }) => sum(turns?.calls ?? []) >= LONG_CALLS)
}

/** The long pairs, where they alone show a cost. */
export function pairsWithRareCost(pairs: Pair[], ratioOf: (pair: Pair) => number): Pair[] | undefined {
  const [long, short] = [pairs.filter(isLong), pairs.filter((pair) => !isLong(pair))]
  if (long.length === 0 || short.length === 0) return undefined
  return mean(long.map(ratioOf)) - mean(short.map(ratioOf)) > MISSED ? long : undefined
}
