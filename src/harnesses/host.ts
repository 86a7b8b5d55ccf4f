// In a script's process, a harness hands each task to the runner's host as it comes to it.
import type { Steps } from './steps.js'

export type Stage = 'warmup' | 'run'

/** The least calls and milliseconds that a script states for a stage. What is absent is left to the harness. */
export interface Extent {
  calls?: number
  ms?: number
}

export type Stated = Record<Stage, Extent>

interface Hooks {
  stated?: Stated
  beforeEach?(stage: Stage): unknown
  afterEach?(stage: Stage): unknown
  /** Runs the hooks that belong before and after a stage. */
  around?<Result>(stage: Stage, work: Steps<Result>): Steps<Result>
  /** The harness's setting, where it asked for calls that overlap and they will not. */
  concurrency?: string
}

/** A task that is a function, which the host calls and times. */
export interface Callable extends Hooks {
  fn(): unknown
  self?: unknown
  /** Whether its result is awaited. By default that is so from the first promise on. */
  awaited?: boolean
  /** The milliseconds that a call's result gives in place of the clock's. */
  durationOf?(result: unknown): number | undefined
}

/** Told of each stretch in which nothing runs but a task's calls, so that it can count what they allocate. */
export interface Meter {
  open(): void
  /** `awaits` is how many promises the harness awaited for these calls, and `result` is the last call's. */
  close(calls: number, awaits?: number, result?: unknown): void
}

/** A task that has work between its calls, or is no function. It makes so many calls, and gives their milliseconds. */
export interface SelfTimed extends Hooks {
  time(calls: number, meter?: Meter): Steps<number>
  /** Whether its calls are asynchronous. */
  readonly waits?: boolean
}

export type Subject = Callable | SelfTimed

/** Sets a task up, passes it to `take`, and tears it down. It runs only for a task that is wanted. */
export type Handover = (take: (subject: Subject) => Steps) => Steps

/** What to tell the script of a task. `ms` is a call's time, or a placeholder. */
export type Outcome = { ms: number } | { error: unknown }

/** What a harness keeps a task in, together with its rivals. */
export interface Group {
  /** The same object for all tasks of one bench, suite or block. */
  holder: object
  name?: string
  /** The task's arguments as text, where its harness runs it once for each of several. */
  args?: string
}

export type SkipCause = 'never-run' | 'cut-short' | 'not-added' | 'hook-not-run'

export interface Host {
  /** Whether this process is to list all tasks. Otherwise it measures some. */
  readonly listing: boolean
  /** Lists a task, measures it, calls it once or passes it over, as the runner wants. */
  offer(name: string, handover: Handover, group?: Group): Steps<Outcome>
  /** Names a task that cannot be offered, or not with all its hooks. */
  skip(name: string, why: SkipCause): void
}

/** Makes a harness offer its tasks. `copies` are the main files of its packages, which the script has yet to load. */
export type Takeover = (host: Host, copies: string[]) => Promise<void> | void

export const HOST: unique symbol = Symbol.for('perfrec.host')

export function currentHost(): Host {
  return (globalThis as unknown as { [HOST]: Host })[HOST]
}

/** The same handover, of a subject for which the script has `stated` these lengths. */
export function stating(handover: Handover, stated: Stated): Handover {
  return (take) => handover((subject) => take(Object.assign(subject, { stated })))
}
