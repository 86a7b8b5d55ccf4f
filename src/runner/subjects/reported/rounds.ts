// The rounds of a script that times itself. Where its figures stay true, both sides run at once on one core, and
// otherwise one after the other.
import type { ReportedArm, Unit } from '../../arms.js'
import type { Context } from '../../context.js'
import type { CoreNeed } from '../../protocol.js'
import { balancedOrder } from '../../rounds/order.js'
import { noticeUnpinned, Seating } from '../../rounds/pinning.js'
import { withProcesses } from '../../rounds/processes.js'
import { drawEngine, PLAIN_ENGINE } from '../../rounds/v8-flags.js'
import { gauged } from '../command/speed-gauge.js'
import type { RoundSettings, Rounds, Stored } from '../kind.js'
import { loneRounds } from '../lone-rounds.js'
import { readFigures } from './figures.js'
import { needMachine, runAtOnce } from './run.js'
import { type ReportedRun, storeFigures } from './store.js'

/** A script has the budget of at least so many benchmarks, since a round cannot be shorter than two runs of it. */
const LEAST_SHARES = 1.5

/** Beside the other side, a script may be silent for so many times as long as alone. */
const SLOWED = 3

const NEEDS: Record<CoreNeed, string> = {
  threads: 'uses other threads or processes',
  waits: 'waits for much of its time',
  timers: 'works while a timer runs',
  clocks: 'reads a clock that perfrec cannot correct',
}

export function countReported([{ arms }]: Unit<ReportedArm>[]): number {
  return Math.max(arms.length > 1 ? LEAST_SHARES : 1, arms[0].benchmarks.length)
}

export function reportedRounds(
  [{ name, arms }]: Unit<ReportedArm>[],
  settings: RoundSettings,
  context: Context,
): Rounds<ReportedArm> {
  const nextOrder = balancedOrder(arms)
  const [need] = arms.flatMap(({ program: { timing } }) => (timing ? (timing.needsCore ?? []) : 'clocks'))
  const isWhole = arms.some(({ program }) => program.whole)
  const ownTime = settings.pin && need === undefined && !isWhole && process.platform === 'linux'
  const isCompared = arms.length > 1

  function runCast(cast: ReportedArm[], seating: Seating): Promise<ReportedRun[]> {
    const engine = cast.length > 1 ? drawEngine() : PLAIN_ENGINE
    const purpose = { mode: 'reported', instrument: 'timer', ownTime } as const
    const timeoutMs = context.timeoutMs * (cast.length > 1 ? SLOWED : 1)
    return withProcesses({ ...context, timeoutMs }, async ({ start, folder }) => {
      const children = cast.map(({ program }) => start(program, { purpose, out: folder(), ...engine }))
      const endings = await runAtOnce(children, seating)
      return cast.map((arm, i) => {
        const [{ transcript, output }, { timing }] = [children[i], endings[i]]
        return {
          arm,
          reading: readFigures(transcript, arm.program, timing),
          output,
          readings: timing?.readings,
        }
      })
    })
  }

  async function together(_: number, core: number | undefined): Promise<Stored[]> {
    const seating = new Seating(true, core)
    const runs = await runCast(nextOrder(), seating)
    noticeUnpinned(name, seating.unpinned, context)
    return storeFigures(runs, seating.unpinned === undefined, settings, context)
  }

  async function apart(round: number): Promise<Stored[]> {
    if (round === 1 && isCompared && need !== undefined && !settings.brief)
      context.onNotice(`${name} ${NEEDS[need]}, so whole runs will alternate, which is less precise`)
    const runs: ReportedRun[] = []
    for (const arm of nextOrder()) {
      const run = (): Promise<ReportedRun[]> => runCast([arm], new Seating(false))
      const [[own], reference] = await gauged(isCompared && settings.pin && need !== 'waits', context, run)
      runs.push({ ...own, reference })
    }
    return storeFigures(runs, false, settings, context)
  }

  return ownTime && isCompared
    ? loneRounds(together, needMachine(arms) ? 'nothing' : 'freely')
    : loneRounds(apart)
}
