// The rounds of a harness's task, and what each learns from those before it.
import { ALLOCATED } from '../../../analysis/allocations.js'
import { mayDiffer } from '../../../analysis/verdicts/allocation-change.js'
import { LONG_PAIR } from '../../../analysis/verdicts/rare-costs.js'
import { uniqueId } from '../../../runtime/ids.js'
import { sum } from '../../../statistics/descriptive.js'
import type { TaskArm, Unit } from '../../arms.js'
import type { Context } from '../../context.js'
import { probe } from '../../discovery/probe.js'
import { unstableName } from '../../findings/unmeasured.js'
import { noticeUnpinned } from '../../rounds/pinning.js'
import { ScriptFailure } from '../../script-failure.js'
import { type RoundSettings, type Rounds, type Stored, Unmeasurable } from '../kind.js'
import { CountingFailure, measureRound, type Round } from './measure.js'
import { storeMeasured } from './store.js'
import type { Pace } from './turn-length.js'

/** Unless they gate, allocations are counted in so many rounds: by the cost of a call, or where the sides differ. */
const COUNTED_ROUNDS = { dear: 1, cheap: 3, differing: 5 }

/** A call of this many milliseconds is dear. */
const DEAR_MS = 100

export function taskRounds(
  { name, arms }: Unit<TaskArm>,
  settings: RoundSettings,
  context: Context,
  runRound: typeof measureRound = measureRound,
): Rounds {
  const gatesOnBytes = settings.gate.metrics.some(({ kind }) => kind === ALLOCATED)
  let paces: Pace[] | undefined
  let countAllocations = true
  let fellShort = false

  async function measure(longestMs: number): Promise<Round> {
    try {
      return await runRound(arms, { ...settings, longestMs, paces, countAllocations }, context)
    } catch (error) {
      if (!(error instanceof CountingFailure)) throw await trueCause(error, arms, context)
      countAllocations = false
      const round = await measure(longestMs)
      context.onNotice(
        `${name} was measured without its allocations; as they were counted, it ${error.message}`,
      )
      return round
    }
  }

  return {
    async run(number: number, long: boolean): Promise<Stored[]> {
      const round = await measure(Math.max(settings.longestMs, long ? LONG_PAIR.mostMs : 0))
      const { results, unpinned } = round
      paces = round.paces
      fellShort ||=
        long && results.some(({ turns }) => sum(turns.map(({ calls }) => calls)) < LONG_PAIR.calls)
      countAllocations &&= gatesOnBytes || number < roundsToCount(round)
      noticeUnpinned(name, unpinned, context)
      const pair = arms.length > 1 ? { pair: uniqueId(), pinned: unpinned === undefined } : undefined
      return arms.map(({ program: { side }, benchmarks }, i) => ({
        side,
        path: storeMeasured(side, settings.folderOf(side), benchmarks[0], results[i], pair),
      }))
    },
    longMs(): number {
      // With its hooks, a task may take far longer than its stored times show.
      const times = paces?.map(({ callMs }) => LONG_PAIR.calls * callMs) ?? []
      return fellShort || times.some((ms) => ms >= LONG_PAIR.mostMs) ? Infinity : sum(times)
    },
  }
}

/** A script that ends before its task has not failed where the task has another name by now. */
async function trueCause(error: unknown, arms: TaskArm[], context: Context): Promise<unknown> {
  if (!(error instanceof ScriptFailure) || error.failure.kind !== 'left-early') return error
  const { program, task } = arms.find((arm) => arm.program.side === error.side) as TaskArm
  const { unstable } = await probe(program, [], context)
  return unstable.includes(task) ? new Unmeasurable(unstableName(program, task)) : error
}

function roundsToCount({ paces, results }: Round): number {
  const bytes = results.map(({ allocation }) => (allocation ? allocation.bytes / allocation.calls : 0))
  if (mayDiffer(Math.min(...bytes), Math.max(...bytes))) return COUNTED_ROUNDS.differing
  return COUNTED_ROUNDS[paces.every(({ callMs }) => callMs < DEAR_MS) ? 'cheap' : 'dear']
}
