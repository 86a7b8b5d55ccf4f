// How many rounds run at once, and on which cores.
import { allowedCores, usableCores } from '../../runtime/cores.js'
import type { RunConfig } from '../config.js'
import type { Context } from '../context.js'
import { shuffled } from './order.js'

/** The most by default. The runner hands out the turns of all rounds from one thread. */
const MOST_JOBS = 4

/** One slot for each round that may run at once, with the id of its core where there are several and Linux tells. */
export function slotsFor(
  { jobs, against, rank, isolate, pin }: RunConfig,
  { onNotice }: Context,
): (number | undefined)[] {
  // In random order, so that two runs on one large machine seldom want the same cores.
  const cores = shuffled(allowedCores())
  const usable = usableCores()
  // Only sides or rivals that share a core are safe from the round next to them.
  const isSafe = (rank || (against !== undefined && !isolate)) && pin && cores.length > 0
  if (jobs !== undefined && jobs > usable)
    onNotice(`--jobs ${jobs} is cut to ${usable}, the cores that this run can use`)
  const count = Math.min(usable, jobs ?? (isSafe ? MOST_JOBS : 1))
  return count === 1 ? [undefined] : Array.from({ length: count }, (_, i) => cores.at(i))
}
