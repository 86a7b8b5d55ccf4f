// The rounds of a script that uses recorders itself. Each runs all of it, once for each arm.
import { cpSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { fileStem } from '../../../harnesses/names.js'
import { benchmarksIn } from '../../../recordings/load.js'
import { uniqueId } from '../../../runtime/ids.js'
import type { LoopArm, Unit } from '../../arms.js'
import type { Context } from '../../context.js'
import { interleave } from '../../rounds/interleave.js'
import { balancedOrder } from '../../rounds/order.js'
import { noticeUnpinned, Seating } from '../../rounds/pinning.js'
import { withProcesses } from '../../rounds/processes.js'
import { drawEngine, PLAIN_ENGINE } from '../../rounds/v8-flags.js'
import { ScriptFailure } from '../../script-failure.js'
import type { RoundSettings, Rounds, Stored } from '../kind.js'
import { loneRounds } from '../lone-rounds.js'
import { LoadPlaces } from './places.js'
import { type LoopTurnLength, loopPlayer } from './player.js'
import { collectFiles, prepareFolder, writtenAt } from './recordings.js'
import { noticeWhole, whyLoadsRunWhole } from './whole-loads.js'

const TURN: LoopTurnLength = { leadingMs: 1, followingMs: () => 1000 }

/** One run of a script, and the folder that it records in. */
interface ScriptRun {
  arm: LoopArm
  out: string
  pair?: string
  /** When the files that it writes elsewhere were last written. */
  written: (number | undefined)[]
}

export function loopRounds(
  [{ name, arms }]: Unit<LoopArm>[],
  settings: RoundSettings,
  context: Context,
): Rounds<LoopArm> {
  const nextOrder = balancedOrder(arms)
  let inTurns =
    arms.length > 1 && arms.every(({ recorded, program }) => recorded.sequential && !program.whole)
  noticeWhole(name, inTurns ? undefined : whyLoadsRunWhole(arms), context)
  return loneRounds(async (number): Promise<Stored[]> => {
    const pair = arms.length > 1 ? uniqueId() : undefined
    const runs = nextOrder().map((arm) => ({
      arm,
      pair,
      written: arm.recorded.elsewhere.map(writtenAt),
      out: join(settings.folderOf(arm.program.side), fileStem(name)),
    }))
    const places = new LoadPlaces()
    try {
      if (inTurns) noticeUnpinned(name, await takeTurns(runs, places, settings.pin, context), context)
    } catch (error) {
      if (!(error instanceof ScriptFailure)) throw error
      // The other side was cut short. Two copies at once may be what failed, as where they want one port.
      for (const { arm, out } of runs)
        if (number === 1 || arm.program.side !== error.side) rmSync(out, { recursive: true, force: true })
      if (number > 1) throw error
      inTurns = false
      context.onNotice(`${name} ${error.message} with both sides alive, so whole runs will alternate`)
    }
    noticeWhole(name, places.unbroken ? 'unbroken' : undefined, context)
    for (const run of runs) await complete(run, number, inTurns, context)
    for (const run of runs) await checkNames(run, number, context)
    return runs.map(({ arm, out }) => ({ side: arm.program.side, path: out }))
  })
}

/** Fills a run's folder. The run that discovered the script may stand for the first round. */
async function complete(run: ScriptRun, round: number, tookTurns: boolean, context: Context): Promise<void> {
  const { arm, out, pair, written } = run
  const { program, recorded } = arm
  if (!tookTurns) {
    prepareFolder(arm, out)
    if (round === 1 && recorded.folder !== undefined) return cpSync(recorded.folder, out, { recursive: true })
    await withProcesses(context, ({ start }) =>
      start(program, { purpose: { mode: 'whole' }, out, pair }).end(),
    )
  }
  collectFiles(program.side, recorded.elsewhere, out, written)
}

/** Warns of recordings that have another name in the head's first process after the survey. */
async function checkNames({ arm, out }: ScriptRun, round: number, context: Context): Promise<void> {
  const { program, recorded, benchmarks } = arm
  if (program.side.role !== 'head' || round !== (recorded.folder === undefined ? 1 : 2)) return
  const names = (await benchmarksIn(out)).map(({ name }) => name)
  if (names.every((name) => benchmarks.includes(name))) return
  for (const benchmark of benchmarks.filter((name) => !names.includes(name)))
    context.onFinding({ code: 'unstable-name', script: program.path, of: 'recording', benchmark })
}

/** Runs the scripts in turns. It returns why they did not share a core, where they did not. */
function takeTurns(
  runs: ScriptRun[],
  places: LoadPlaces,
  pin: boolean,
  context: Context,
): Promise<string | undefined> {
  const engine = pin ? drawEngine() : PLAIN_ENGINE
  const table = { length: TURN, seating: new Seating(pin), places }
  return withProcesses(context, async ({ start }) => {
    const players = runs.map(({ arm, out, pair }) => {
      prepareFolder(arm, out)
      const child = start(arm.program, {
        purpose: { mode: 'loop', instrument: 'timer' },
        out,
        pair,
        ...engine,
      })
      return loopPlayer(child, arm.recorded.threaded, table)
    })
    return (await interleave(players, { pin: table.seating })).unpinned
  })
}
