import { ALLOCATED } from '../../analysis/allocations.js'
import { isOfTime } from '../../analysis/metrics.js'
import { mayDiffer } from '../../analysis/verdicts/allocation-effect.js'
import { pairUp } from '../../analysis/verdicts/pairs.js'
import { isLong, LONG_CALLS } from '../../analysis/verdicts/rare-costs.js'
import { uniqueId } from '../../harnesses/names.js'
import { sum } from '../../statistics/descriptive.js'
import type { Unit } from '../plan.js'
import type { Job } from '../schedule.js'
import { storeMeasured } from '../store.js'
import { InterimResults, UNJUDGED } from './interim-results.js'
import { measureRound, type Round } from './lockstep.js'
import type { JobOptions } from './options.js'
import type { Pace } from './turn-length.js'

/** The most milliseconds that one process of a long pair may be measured for. */
const LONG_PAIR_MS = 4000

/** Unless they gate, allocations are counted in so many rounds: by the cost of a call, or where the sides differ. */
const COUNTED_ROUNDS = { dear: 1, cheap: 3, differing: 5 }

/** A call of this many milliseconds is dear. */
const DEAR_MS = 100

/** A harness's task, whose calls the runner makes. */
export function taskRounds({ name, members }: Unit, options: JobOptions): Job['round'] {
  const interim = new InterimResults(options)
  const paired = members.length === 2
  let paces: Pace[] | undefined
  const gatesOnBytes = options.gate.metrics.some(({ kind }) => kind === ALLOCATED)
  const gatesOnTime = options.gate.metrics.some(isOfTime)
  let countAllocations = true
  let longNext = false
  let triedLong = false
  return async (number) => {
    const longestMs = Math.max(options.longestMs, longNext ? LONG_PAIR_MS : 0)
    triedLong ||= longNext
    const round = await measureRound(members, paces, { ...options, longestMs, countAllocations })
    const { results, unpinned, uncounted } = round
    paces = round.paces
    if (uncounted !== undefined)
      options.onNotice(`${name} was measured without its allocations; as they were counted, it ${uncounted}`)
    countAllocations &&= uncounted === undefined && (gatesOnBytes || number < roundsToCount(round))
    if (unpinned !== undefined) options.onUnpinned(name, unpinned)
    const pair = paired ? { pair: uniqueId(), pinned: unpinned === undefined } : undefined
    const paths = members.map(({ script }, i) => storeMeasured(script.side, name, results[i], pair))
    if (!paired) return UNJUDGED
    for (const [i, { script }] of members.entries()) await interim.add(script.side, paths[i])
    const { byLongPairs = false, ...status } = interim.statusOf(name, number)
    // Short pairs cannot see a rare cost, so a long one has to agree before the benchmark passes.
    const longMs = paces.map(({ callMs }) => LONG_CALLS * callMs)
    const unchecked =
      gatesOnTime &&
      status.settled &&
      status.outcome === 'unchanged' &&
      !triedLong &&
      Math.max(...longMs) < LONG_PAIR_MS &&
      ![...interim.replicates.values()].some(({ base, head }) => pairUp(base, head).some(isLong))
    longNext = unchecked || byLongPairs
    return { ...status, settled: status.settled && !unchecked, extraMs: longNext ? sum(longMs) : 0 }
  }
}

function roundsToCount({ paces, results }: Round): number {
  const [first, second = first] = results.map(({ allocation }) =>
    allocation ? allocation.bytes / allocation.calls : 0,
  )
  if (mayDiffer(first, second)) return COUNTED_ROUNDS.differing
  return COUNTED_ROUNDS[paces.every(({ callMs }) => callMs < DEAR_MS) ? 'cheap' : 'dear']
}
