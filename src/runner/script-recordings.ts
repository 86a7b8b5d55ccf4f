// Finds what a script has recorded for itself.
import { cpSync, readdirSync, statSync } from 'node:fs'
import { basename, join } from 'node:path'
import { benchmarksIn } from '../recordings/load.js'
import { isInside, pathFrom } from '../runtime/paths.js'
import { sum } from '../statistics/descriptive.js'
import type { ScriptTrace } from './discovery/trace.js'
import { type Launch, REDIRECTED } from './launch.js'
import type { LoopReport } from './protocol.js'
import { ScriptFailure } from './script-process.js'
import type { Side } from './side.js'

export interface ScriptRecordings {
  names: string[]
  /** Where that is, if it counts as a replicate. */
  folder?: string
  /** The files that it writes in a way that cannot be redirected. They are copied after each run. */
  elsewhere: string[]
  /** Whether it can take turns. */
  sequential: boolean
  threaded: boolean
}

/** A script that writes into PERFREC_OUT means its other files to be elsewhere. */
export function knowsOut(out: string): boolean {
  return readdirSync(out).some((name) => name !== REDIRECTED)
}

/** `out` is the folder that the script was given. */
export async function findRecorded(
  { side, tasks, trace }: Launch & { tasks: string[]; trace: ScriptTrace },
  out: string,
  loop: LoopReport | undefined,
  { against }: { against?: string },
): Promise<{ recorded?: ScriptRecordings; alsoRecorded?: string[] }> {
  const isOwn = (file: string): boolean =>
    file.endsWith('.ftdc') && !isInside(file, out) && writtenAt(file) !== undefined
  const elsewhere = knowsOut(out) || tasks.length > 0 ? [] : [...trace.write].filter(isOwn)
  collectFiles(side, elsewhere, out)
  const benchmarks = await benchmarksIn(out)
  const names = benchmarks.map(({ name }) => name)
  if (tasks.length > 0 || names.length === 0) return { alsoRecorded: names }
  const replicates = benchmarks.flatMap((benchmark) => benchmark.replicates)
  const seenAll =
    (loop?.iterations ?? 0) >= sum(replicates.map(({ measurements }) => Number(measurements.totals.n)))
  const recorded = {
    names,
    elsewhere,
    folder: against === undefined ? out : undefined,
    sequential: loop?.sequential === true && seenAll && elsewhere.every((file) => isInside(file, side.cwd)),
    threaded: loop?.threaded === true,
  }
  return { recorded }
}

/** Copies a run's files into `out`. `earlier` has when each was last written before the run. */
export function collectFiles(
  side: Side,
  files: string[],
  out: string,
  earlier: (number | undefined)[] = [],
): void {
  for (const [i, file] of files.entries()) {
    if ([undefined, earlier[i]].includes(writtenAt(file))) {
      const advice = 'write it into the folder that PERFREC_OUT names'
      throw new ScriptFailure(side, `did not write ${pathFrom(side.cwd, file)} again; ${advice}`, '')
    }
    cpSync(file, join(out, `copied-${i}`, basename(file)))
  }
}

export function writtenAt(file: string): number | undefined {
  return statSync(file, { throwIfNoEntry: false })?.mtimeMs
}
