import { cpSync, mkdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { fileStem, uniqueId } from '../../harnesses/names.js'
import type { Unit } from '../plan.js'
import type { Job } from '../schedule.js'
import type { Script } from '../script.js'
import { ScriptFailure, ScriptProcess } from '../script-process.js'
import { collectFiles, writtenAt } from '../script-recordings.js'
import { InterimResults, UNJUDGED } from './interim-results.js'
import { pin, shuffled } from './lockstep.js'
import type { JobOptions } from './options.js'
import { balancedOrder } from './order.js'
import { drawEngine, PLAIN_ENGINE } from './v8-flags.js'

/** The leading side's turn takes about this many milliseconds. The other may take so many times as long. */
const TURN = { ms: 1, mostForOther: 1000 }

/** One run of a script, and the folder that it records in. */
interface ScriptRun {
  script: Script
  out: string
  pair?: string
  /** When the files that it writes elsewhere were last written. */
  written?: (number | undefined)[]
}

/** A script that uses recorders itself. Each round runs all of it, once on each side. */
export function recordingRounds({ name, members }: Unit, options: JobOptions): Job['round'] {
  const interim = new InterimResults(options)
  const paired = members.length === 2
  let inTurns = paired && members.every(({ script }) => script.recorded?.sequential)
  const nextOrder = balancedOrder(members)
  return async (number) => {
    const pair = paired ? uniqueId() : undefined
    const runs = nextOrder().map(({ script }) => ({
      script,
      pair,
      written: script.recorded?.elsewhere.map(writtenAt),
      out: join(script.side.out, fileStem(name)),
    }))
    try {
      if (inTurns) await takeTurns(runs, name, options)
    } catch (error) {
      if (!(error instanceof ScriptFailure)) throw error
      // The other side was cut short. Two copies at once may be what failed, as where they want one port.
      for (const { script, out } of runs)
        if (number === 1 || script.side !== error.side) rmSync(out, { recursive: true, force: true })
      if (number > 1) throw error
      inTurns = false
      options.onNotice(`${name} ${error.message} with both sides alive, so whole runs will alternate`)
    }
    for (const run of runs) await complete(run, number, inTurns, options)
    if (!paired) return UNJUDGED
    for (const { script, out } of runs) await interim.add(script.side, out)
    return interim.status(number, inTurns)
  }
}

/** Fills a run's folder. The run that discovered the script may stand for the first round. */
async function complete(
  run: ScriptRun,
  round: number,
  tookTurns: boolean,
  options: JobOptions,
): Promise<void> {
  const { side, recorded } = run.script
  if (round === 1 && recorded?.folder !== undefined)
    return cpSync(recorded.folder, run.out, { recursive: true })
  if (!tookTurns) await runWhole(run, options)
  collectFiles(side, recorded?.elsewhere ?? [], run.out, run.written)
}

async function runWhole({ script, out, pair }: ScriptRun, options: JobOptions): Promise<void> {
  mkdirSync(out, { recursive: true })
  const child = new ScriptProcess(script, { out, pair }, options)
  while ((await child.next()) !== undefined);
}

async function takeTurns(runs: ScriptRun[], name: string, options: JobOptions): Promise<void> {
  const { flags, ballast } = options.pin ? drawEngine() : PLAIN_ENGINE
  const children: ScriptProcess[] = []
  try {
    for (const { script, out, pair } of runs) {
      mkdirSync(out, { recursive: true })
      children.push(new ScriptProcess(script, { out, pair, flags, ballast, loop: 'turns' }, options))
    }
    const ready = await Promise.all(children.map((child) => child.next()))
    const running = new Set(children.filter((_, i) => ready[i] !== undefined))
    const threaded =
      runs.some(({ script }) => script.recorded?.threaded) ||
      ready.some((report) => report?.type === 'ready' && report.threaded)
    const unpinned = await pin(
      [...running].map(({ pid }) => pid),
      threaded,
      options.pin,
    )
    if (unpinned !== undefined) options.onUnpinned(name, unpinned)
    while (running.size > 0) {
      // The second makes as many iterations as the first did, so that both stay at one place in the script.
      let quota = { batch: 1, samples: Number.MAX_SAFE_INTEGER, ms: TURN.ms }
      for (const child of shuffled([...running])) {
        child.tell({ type: 'turn', ...quota })
        const report = await child.next()
        if (report?.type === 'iterated') quota = { batch: 1, samples: report.samples, ms: TURN.mostForOther }
        else running.delete(child)
      }
    }
  } finally {
    await Promise.all(children.map((child) => child.close(0)))
  }
}
