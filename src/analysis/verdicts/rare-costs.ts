// A cost that comes once in a thousand calls shows only in pairs that made so many.
import { mean, sum } from '../../statistics/descriptive.js'
import type { Pair } from './pairs.js'

/** A long pair: both its processes make so many calls. A run makes one only where that takes at most so long. */
export const LONG_PAIR = { calls: 1000, mostMs: 4000 }

/** Long pairs have met a cost that short ones missed where their logarithmic ratio is higher by this much. */
const MISSED = 0.08

function isLong(pair: Pair): boolean {
  return pair.every(({ turns }) => sum(turns?.calls ?? []) >= LONG_PAIR.calls)
}

/** The long pairs, where they alone show a cost. It is for pairs that were stored without their way. */
export function pairsWithRareCost(pairs: Pair[], ratioOf: (pair: Pair) => number): Pair[] | undefined {
  const [long, short] = [pairs.filter(isLong), pairs.filter((pair) => !isLong(pair))]
  if (long.length === 0 || short.length === 0 || pairs.some(([{ conditions }]) => conditions?.way))
    return undefined
  return mean(long.map(ratioOf)) - mean(short.map(ratioOf)) > MISSED ? long : undefined
}
