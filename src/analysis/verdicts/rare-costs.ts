// A cost that comes once in a thousand calls shows only in pairs that made so many.
import { NS_PER_MS } from '../../runtime/duration.js'
import { mean, sum } from '../../statistics/descriptive.js'
import { meanOfTurns, type Pair } from './pairs.js'

/** A long pair: both its processes make so many calls. It is asked for only where that takes at most so long. */
export const LONG_PAIR = { calls: 1000, mostMs: 4000 }

/** Long pairs have met a cost that short ones missed where their logarithmic ratio is higher by this much. */
const MISSED = 0.08

function isLong(pair: Pair): boolean {
  return pair.every(({ turns }) => sum(turns?.calls ?? []) >= LONG_PAIR.calls)
}

/** Whether none of these pairs is long, although their task is fast enough for one. */
export function lacksLongPair(pairs: Pair[]): boolean {
  const isFast = ({ turns }: Pair[0]): boolean =>
    turns !== undefined && LONG_PAIR.calls * meanOfTurns(turns) < LONG_PAIR.mostMs * NS_PER_MS
  return pairs.at(-1)?.every(isFast) === true && !pairs.some(isLong)
}

/** The long pairs, where they alone show a cost. */
export function pairsWithRareCost(pairs: Pair[], ratioOf: (pair: Pair) => number): Pair[] | undefined {
  const [long, short] = [pairs.filter(isLong), pairs.filter((pair) => !isLong(pair))]
  if (long.length === 0 || short.length === 0) return undefined
  return mean(long.map(ratioOf)) - mean(short.map(ratioOf)) > MISSED ? long : undefined
}
