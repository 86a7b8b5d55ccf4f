// What it would take to settle an effect.
import type { Effect } from './effect.js'
import { pairedLimits, sequenceLimits } from './paired.js'
import { fewestForRanks } from './unpaired.js'
import { changeOf, judge, type Limits } from './verdict.js'

/**
 * Only a change that the sequence proves is settled by fewer pairs than this. A cost that one process in five meets
 * is in no interval until it is met, and six pairs meet it three times in four.
 */
export const FEWEST_PAIRS = 6

/** A benchmark that would need more processes a side than this is too noisy to be settled. */
export const MOST_PAIRS = 135

/**
 * The fewest processes a side, from the `held` on, at which an effect is settled if its estimate and spread stay as
 * they are. It is infinite past `MOST_PAIRS`.
 */
export function processesToSettle(effect: Effect, held: number, threshold: number, alpha: number): number {
  if (effect.method === 'assumed-noise') return Math.max(held + 1, fewestForRanks(alpha))
  const { sample } = effect
  const isSettledAt = (count: number): boolean => {
    if (sample === undefined) return judge(narrowed(effect, held / count), threshold) !== 'inconclusive'
    return count < FEWEST_PAIRS
      ? changeOf(sequenceLimits({ ...sample, count }, alpha), threshold) !== undefined
      : judge(pairedLimits({ ...sample, count }, alpha), threshold) !== 'inconclusive'
  }
  for (let count = held; count <= Math.max(held, MOST_PAIRS); count++) if (isSettledAt(count)) return count
  return Infinity
}

/** The limits with this share of their variance. */
function narrowed({ estimate, low, high, bound }: Limits, share: number): Limits {
  const closer = (end: number): number => estimate + (end - estimate) * Math.sqrt(share)
  return { estimate, low: closer(low), high: closer(high), bound: closer(bound) }
}
