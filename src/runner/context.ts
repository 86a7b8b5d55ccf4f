// What the parts of one run share. Nothing of a run is kept in a module, so runs in one process stay apart.
import { setMaxListeners } from 'node:events'
import type { RunFinding } from '../analysis/findings/run.js'
import { backupFolder } from './discovery/backups.js'
import type { Progress } from './options.js'

/** Where a run takes place, and who listens to it. */
export interface Surroundings {
  /** The real path of the folder that it is started in. */
  cwd: string
  env: NodeJS.ProcessEnv
  /** Interrupts the run. */
  signal: AbortSignal
  onProgress(progress: Progress): void
}

export interface Context extends Surroundings {
  /** The absolute path of the folder that it records into. */
  out: string
  /** A folder that is removed at the end. */
  scratch: string
  /** Has another folder removed with that one, and tells whether a path is in any of them. */
  addTemporary(folder: string): void
  isTemporary(path: string): boolean
  /** The folder for what the user's files held before a script wrote them. */
  backups: string
  /** How long a script may give no sign of life. */
  timeoutMs: number
  /** Tells what the run is doing, with what a process printed. */
  onNotice(message: string, output?: string): void
  /** Warns of a finding that comes after the survey, and has it stored at the end. */
  onFinding(finding: RunFinding): void
  /** Takes what has to be done at the end of the run. */
  onEnd(action: () => Promise<void>): void
  /** The run's one result of `make`, which is called on first use. */
  shared<Thing>(make: (context: Context) => Thing): Thing
}

/** Makes a run's context. `end` does what was given to its `onEnd`. */
export function openContext(
  surroundings: Surroundings,
  own: Pick<Context, 'out' | 'scratch' | 'addTemporary' | 'isTemporary' | 'timeoutMs' | 'onFinding'>,
): { context: Context; end(): Promise<unknown> } {
  const atEnd: (() => Promise<void>)[] = []
  const things = new Map<unknown, unknown>()
  // Each process listens to it, and Node warns of more than ten.
  const signal = AbortSignal.any([surroundings.signal])
  setMaxListeners(Infinity, signal)
  const context: Context = {
    ...surroundings,
    ...own,
    signal,
    backups: backupFolder(own.out),
    onNotice: (message, output) => surroundings.onProgress({ kind: 'notice', message, output }),
    onEnd: (action) => void atEnd.push(action),
    shared<Thing>(make: (context: Context) => Thing): Thing {
      if (!things.has(make)) things.set(make, make(context))
      return things.get(make) as Thing
    },
  }
  return { context, end: () => Promise.allSettled(atEnd.map((action) => action())) }
}
