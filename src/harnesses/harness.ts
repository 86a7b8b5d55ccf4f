// What the runner knows of a harness. host.ts is what a harness knows of the runner.
import type { Failure, RunFinding } from '../analysis/findings/run.js'

export interface Harness {
  /** As in a message. */
  title: string
  /** The package that a benchmark file imports. */
  package: string
  /** The package's main files, from its folder and at most two folders deep. Loading one tells that a script uses the harness. */
  entry: RegExp
  /** Its folder in src/harnesses. */
  folder: string
  /**
   * With `takeover`, Node runs the file, and the folder's takeover.ts exports a `Takeover`. With `launcher`,
   * the file needs the harness in order to load, and the folder's launcher.ts exports an `OpenLauncher`.
   */
  kind: 'takeover' | 'launcher'
  /** Whether to take over also where no copy of the package is loaded, as in a bundle. */
  always?: true
  /** Text that marks a file as the harness's, where an import does not. */
  mark?: RegExp
}

/** One side of a run. */
export interface LauncherOptions {
  cwd: string
  env: NodeJS.ProcessEnv
  /** A folder that is removed at the end. */
  scratch: string
  timeoutMs: number
  signal: AbortSignal
}

export type OpenLauncher = (place: LauncherOptions) => Launcher

/** Does once for a side what would be too slow to do in every process. */
export interface Launcher {
  /** The benchmark files that the project's own configuration names. */
  find(): Promise<string[]>
  /** The ways to run a file. There are none where the project leaves it out, unless the user has `named` it. */
  starts(file: string, named: boolean): Promise<Start[]>
  close(): Promise<void>
}

export interface Start {
  /** Tells it from the file's other starts, alike on both sides. */
  variant: string
  /** The program that Node runs in place of the file. It gets its host from `currentHost`. */
  main: string
  cwd: string
  nodeOptions: string[]
  /** The project's files that the launcher has read for it, and that the other side needs too. */
  reads: string[]
  /** Whether the file is code under test too. */
  isLibrary: boolean
  /** What the launcher noticed of the harness. */
  findings: RunFinding[]
  env: NodeJS.ProcessEnv
}

/** A launcher could not do its part, for a cause in the user's project. */
export class LaunchFailure extends Error {
  readonly failure: Failure
  readonly output: string

  constructor(harness: string, message: string, output: string) {
    super(message)
    this.failure = { kind: 'launcher', harness, message }
    this.output = output
  }
}
