import { resolve } from 'node:path'
import { mergeTraces, type ScriptTrace } from './discovery/trace.js'
import type { Launch } from './launch.js'
import type { Report } from './protocol.js'
import type { ScriptFailure } from './script-process.js'
import type { ScriptRecordings } from './script-recordings.js'

/** What one run of a script, without measuring, showed. */
export interface Script extends Launch {
  tasks: string[]
  /** The names that several of its tasks have, with how many each. */
  repeated: Map<string, number>
  skipped: Extract<Report, { type: 'skipped' }>[]
  /** The time of day at which it came to its first task. */
  firstTaskAt?: number
  recorded?: ScriptRecordings
  /** What a script with tasks recorded for itself, which is not measured. */
  alsoRecorded?: string[]
  trace: ScriptTrace
  /** How long it took to learn all this. */
  spentMs: number
  failure?: ScriptFailure
  /** What it caught and printed, before it exited with 0. */
  printedError?: ScriptFailure
  /** How it exited after its tasks, where that is taken for its own verdict on their placeholders. */
  ownGate?: string
  /** Why it is refused as a file of a harness that is not known, as in "uses bench-node". */
  unknown?: string
  /** Whether `path` is no file, but the user's shell command. */
  isCommand?: boolean
}

/** A script of which nothing is known yet. */
export function emptyScript({ side, path, needs, typescript, start, redirect }: Launch): Script {
  const launch = { side, path, needs, typescript, start, redirect }
  return { ...launch, tasks: [], repeated: new Map(), skipped: [], trace: mergeTraces([]), spentMs: 0 }
}

/** Its file, unless it is a command or holds code under test. */
export function benchmarkFileOf({ side, path, isCommand, start }: Script): string[] {
  return isCommand || start?.isLibrary ? [] : [resolve(side.cwd, path)]
}
