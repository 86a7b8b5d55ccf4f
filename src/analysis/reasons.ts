// The words that go with a verdict.
import { rankSumCritical } from '../statistics/ranks.js'
import type { Effect } from './effect.js'
import { FEWEST_PAIRS } from './lockstep.js'
import { FEWEST_FOR_SPREAD, PROCESS_NOISE } from './unpaired.js'
import { dataToSettle, type Verdict } from './verdict.js'

/** Why an effect got its verdict, or what would settle it. `processes` are those of the two sides. */
export function explain(
  verdict: Verdict,
  effect: Effect,
  threshold: number,
  alpha: number,
  processes: number[],
): string | null {
  const fewest = Math.min(...processes)
  if (effect.method === 'assumed-noise') {
    const lead = Math.max(...processes) === 1 ? 'one process a side' : 'few processes'
    if (verdict !== 'inconclusive') return `${lead}, but far past the noise between processes`
    const needed = Math.max(fewest + 1, fewestForRanks(alpha))
    return `${lead}, so only a change past ${PROCESS_NOISE} times counts; record ${needed} or more a side to settle it`
  }
  if (effect.longPairs !== undefined) {
    const lead = `judged by the pairs that made 1,000 calls, ${effect.longPairs} of ${fewest}, since only they met a rare cost`
    return verdict === 'inconclusive' ? `${lead}; raise --budget` : lead
  }
  if (verdict !== 'inconclusive')
    return effect.outliers ? `outliers were left out: ${effect.outliers} of ${fewest} pairs` : null
  // With very few pairs the interval is wide for that reason alone, and says little of how many it takes.
  if (effect.method === 'lockstep' && fewest < FEWEST_PAIRS)
    return `only ${fewest} pairs of processes were measured; raise --budget`
  const needed = Math.max(fewest + 1, Math.ceil(fewest * dataToSettle(effect, threshold)))
  const way = effect.method === 'lockstep' ? '; raise --budget' : ''
  return needed > 200
    ? 'too noisy for more processes to settle'
    : `about ${needed} processes a side would settle it${way}`
}

/** With so many processes a side, their ranks can be as rare as `alpha`. */
function fewestForRanks(alpha: number): number {
  let count = FEWEST_FOR_SPREAD
  while (rankSumCritical(count, count, alpha) < 0) count++
  return count
}
