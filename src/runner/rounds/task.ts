import { pairUp } from '../../analysis/pairs.js'
import { isLong, LONG_CALLS } from '../../analysis/rare-costs.js'
import { uniqueId } from '../../harnesses/names.js'
import { sum } from '../../statistics/descriptive.js'
import type { Pace } from '../pace.js'
import type { Unit } from '../plan.js'
import { measureRound } from '../round.js'
import type { Job } from '../schedule.js'
import { Ledger, UNJUDGED } from '../standing.js'
import { storeMeasured } from '../store.js'
import type { JobOptions } from './options.js'

/** The most milliseconds that one process of a long pair may be measured for. */
const LONG_PAIR_MS = 4000

/** A harness's task, whose calls the runner makes. */
export function taskRounds({ name, members }: Unit, options: JobOptions): Job['round'] {
  const ledger = new Ledger(options)
  const paired = members.length === 2
  let paces: Pace[] | undefined
  let longNext = false
  let triedLong = false
  return async (number) => {
    const longestMs = Math.max(options.longestMs, longNext ? LONG_PAIR_MS : 0)
    triedLong ||= longNext
    const round = await measureRound(members, paces, { ...options, longestMs })
    const { results, unpinned } = round
    paces = round.paces
    if (unpinned !== undefined) options.onUnpinned(name, unpinned)
    const pair = paired ? { pair: uniqueId(), pinned: unpinned === undefined } : undefined
    const paths = members.map(({ script }, i) => storeMeasured(script.side, name, results[i], pair))
    if (!paired) return UNJUDGED
    for (const [i, { script }] of members.entries()) await ledger.add(script.side, paths[i])
    const { effect, ...standing } = ledger.standingOf(name, number)
    // Short pairs cannot see a rare cost, so a long one has to agree before the benchmark passes.
    const longMs = paces.map(({ callMs }) => LONG_CALLS * callMs)
    const unchecked =
      standing.settled &&
      standing.outcome === 'unchanged' &&
      !triedLong &&
      Math.max(...longMs) < LONG_PAIR_MS &&
      ![...ledger.replicates.values()].some(({ base, head }) => pairUp(base, head).some(isLong))
    longNext = unchecked || effect?.longPairs !== undefined
    return { ...standing, settled: standing.settled && !unchecked, extraMs: longNext ? sum(longMs) : 0 }
  }
}
