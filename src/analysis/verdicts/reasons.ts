// The words that go with a verdict.
import { rankSumCritical } from '../../statistics/ranks.js'
import { listed } from '../../text/lists.js'
import { ALLOCATED, HOW_TO_COUNT } from '../allocations.js'
import type { Replicate } from '../measurements.js'
import { type GateMetric, isOfTime, unitsIn } from '../metrics.js'
import { FEWEST_PAIRS } from './lockstep.js'
import { FEWEST_FOR_SPREAD, PROCESS_NOISE } from './unpaired.js'
import { dataToSettle, type Effect, type Verdict } from './verdict.js'

/** Why an effect got its verdict, or what would settle it. `processes` are those of the two sides, and `way` is how to get more. */
export function explain(
  verdict: Verdict,
  effect: Effect,
  threshold: number,
  alpha: number,
  processes: number[],
  way: string,
): string | null {
  const fewest = Math.min(...processes)
  if (effect.method === 'assumed-noise') {
    const lead = Math.max(...processes) === 1 ? 'one process a side' : 'few processes'
    if (verdict !== 'inconclusive') return `${lead}, but far past the noise between processes`
    const needed = Math.max(fewest + 1, fewestForRanks(alpha))
    return `${lead}, so only a change past ${PROCESS_NOISE} times counts; record ${needed} or more a side to settle it: ${way}`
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
  return needed > 200
    ? 'too noisy for more processes to settle'
    : `about ${needed} processes a side would settle it; ${effect.method === 'lockstep' ? 'raise --budget' : way}`
}

/** With so many processes a side, their ranks can be as rare as `alpha`. */
function fewestForRanks(alpha: number): number {
  let count = FEWEST_FOR_SPREAD
  while (rankSumCritical(count, count, alpha) < 0) count++
  return count
}

/** How to get more processes like these. */
export function wayToReplicate(replicates: Replicate[]): string {
  if (replicates.some(({ turns, conditions, usage }) => turns || conditions || usage))
    return 'raise --processes or --budget, or run again with --append'
  return areForeign(replicates)
    ? 'repeat the benchmark, as with go test -count, or give each side a folder of several result files'
    : "run the script again with ifExists: 'append' in createFileWriter, or use perfrec run"
}

/** What these processes lack, as in "the base gives no ...", and how to get it. */
export function lackOf(metric: GateMetric, replicates: Replicate[]): string {
  const { kind, name } = metric
  if (kind === ALLOCATED) return `allocated bytes: ${HOW_TO_COUNT}`
  const units = unitsIn(replicates)
  const others = units.length === 0 ? '' : `; it has ${listed(units, 6)}, as for --metric ${units[0]}`
  if (!isOfTime(metric))
    return /^(B|allocs)\/op$/.test(name)
      ? `${name}: run go test with -benchmem`
      : `${name}: it reports none${others}`
  const all = replicates.map(({ measurements }) => measurements)
  if (all.some(({ untimed }) => untimed)) return `${name}: it reports no time${others}`
  if (kind === 'throughput') {
    return all.some(({ sampled }) => sampled)
      ? `${name}: a random sampling collector keeps too little for a rate; use another collector`
      : `${name}: its counts and its wall time do not cover one stretch; time each iteration, and end with endTest()`
  }
  if (kind !== 'percentile') return `${name}: it measured no time`
  if (all.some(({ batched }) => batched)) return `${name}: its calls were timed in batches; gate on the mean`
  if (areForeign(replicates)) return `${name}: its tool does not report that; gate on the mean`
  if (all.every(({ latency }) => latency !== undefined)) return `${name}: it is 0; gate on the mean`
  return `${name}: its rows sum several iterations; use a histogram recorder, or a raw recorder without a sampling or interval collector, or gate on the mean`
}

/** Another tool's results have no rows. */
function areForeign(replicates: Replicate[]): boolean {
  return (
    replicates.length > 0 &&
    replicates.every(({ measurements: { rowDurations, totals } }) => rowDurations.count === 0 && totals.n > 0)
  )
}
