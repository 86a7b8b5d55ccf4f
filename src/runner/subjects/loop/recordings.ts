// Finds what a script has recorded for itself.
import { cpSync, mkdirSync, readdirSync, statSync } from 'node:fs'
import { basename, join } from 'node:path'
import { storeNote } from '../../../harnesses/findings-file.js'
import { benchmarksIn } from '../../../recordings/load.js'
import { isInside, pathFrom } from '../../../runtime/paths.js'
import { sum } from '../../../statistics/descriptive.js'
import type { ScriptTrace } from '../../discovery/trace.js'
import { REDIRECTED } from '../../launch.js'
import type { LoadTraits, LoopReport } from '../../protocol.js'
import { ScriptFailure } from '../../script-failure.js'
import type { Side } from '../../side.js'

export interface ScriptRecordings {
  names: string[]
  /** The folder of the run that found them, where that counts as a replicate. With a baseline it is traced, and does not. */
  folder?: string
  /** The files that it writes in a way that cannot be redirected. They are copied after each run. */
  elsewhere: string[]
  /** Whether it can take turns. */
  sequential: boolean
  threaded: boolean
  /** Set where it calls `load()`. */
  load?: LoadTraits
}

/** A script that writes into PERFREC_OUT means its other files to be elsewhere. */
export function knowsOut(out: string): boolean {
  return readdirSync(out).some((name) => name !== REDIRECTED)
}

/** Finds the recordings of a script's first run. `out` is the folder that it was given. */
export async function findRecorded(
  { side, tasks, trace }: { side: Side; tasks: string[]; trace: ScriptTrace },
  out: string,
  loop: LoopReport | undefined,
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
    folder: side.compared ? undefined : out,
    sequential: loop?.sequential === true && seenAll && elsewhere.every((file) => isInside(file, side.cwd)),
    threaded: loop?.threaded === true,
    load: loop?.load,
  }
  return { recorded }
}

/** Makes the folder for one run of a script. A note there keeps its recordings apart from another script's namesakes. */
export function prepareFolder(
  {
    program,
    recorded,
    benchmarks,
  }: { program: { path: string }; recorded: ScriptRecordings; benchmarks: string[] },
  out: string,
): void {
  mkdirSync(out, { recursive: true })
  const names = recorded.names.filter((name, i) => name !== benchmarks[i])
  if (names.length > 0) storeNote(out, { kind: 'script', path: program.path, names })
}

/** Copies a run's files into `out`. `earlier` has when each was last written before the run. */
export function collectFiles(
  side: Side,
  files: string[],
  out: string,
  earlier: (number | undefined)[] = [],
): void {
  for (const [i, file] of files.entries()) {
    if ([undefined, earlier[i]].includes(writtenAt(file)))
      throw new ScriptFailure(side, { kind: 'not-rewritten', file: pathFrom(side.cwd, file) }, '')
    cpSync(file, join(out, `copied-${i}`, basename(file)))
  }
}

export function writtenAt(file: string): number | undefined {
  return statSync(file, { throwIfNoEntry: false })?.mtimeMs
}
