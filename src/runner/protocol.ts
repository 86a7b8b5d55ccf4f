// The runner and its child processes exchange lines of JSON on file descriptor 3.

import type { Profiler } from 'node:inspector'
import type { PendingWork } from '../analysis/findings/run.js'
import type { Group, SkipCause, Stated } from '../harnesses/host.js'
import type { AllocationNote, PhasesNote, ResultNote } from '../points/notes.js'
import type { RanFunctions } from './causes/ran.js'

export const CHANNEL = 3

/** The variable that tells a child to read its `Assignment`, which is the first line on the channel. */
export const ASSIGNMENT = 'PERFREC_ASSIGNMENT'

/** What a script needs in order to get through. Discovery finds it out. */
export interface Needs {
  /** Call every other task once, for a script that depends on their effects. By default none is called. */
  callOthers: boolean
  /** By package, the main files of the harnesses that it loads. */
  copies: Record<string, string[]>
  /** Whether it runs tasks in worker threads. */
  threads: boolean
  /** Set where it shows no sign of a known harness. It is `maybe` where it could load one all the same. */
  selfTimed?: 'maybe' | 'surely'
}

/** What a process is for. */
export type Purpose =
  /** To list the script's tasks, and to find out whether its own recorders could take turns. */
  | { mode: 'list' }
  /** To call these tasks once, so that what they load and read shows. */
  | { mode: 'probe'; tasks: string[] }
  /** To serve these tasks, as the script comes to each. */
  | { mode: 'task'; tasks: string[]; instrument: 'timer' | 'profiler' | 'coverage' | 'scale' }
  /** To have the script's own recorders take turns, or to let them run as they are. */
  | { mode: 'loop'; instrument: 'timer' | 'profiler' }
  | { mode: 'whole' }
  /** To let a script time itself. With `ownTime`, its clocks stand still while it waits for a core. */
  | { mode: 'reported'; instrument: 'timer' | 'profiler'; ownTime: boolean }

export interface Assignment extends Needs {
  purpose: Purpose
  /** How many of Node's first flags are the runner's settings for V8. */
  engineFlags: number
  /** How many objects to keep alive from the start. */
  ballast: number
}

/** A quota's samples or milliseconds, where they set no limit. JSON has no infinity. */
export const UNLIMITED: number = Number.MAX_SAFE_INTEGER

/** Calls are timed `batch` at a time, until there are so many samples or so many milliseconds have passed. */
export interface Quota {
  batch: number
  samples: number
  ms: number
}

/** What a timer is to find out beside the time. */
export interface Extras {
  /** Whether to look for memory that the calls keep, after the last turn. */
  lookForGrowth?: boolean
  /** Set where the first calls' results are to be read: the sides' folders, whose paths are no part of a result. */
  readResults?: string[]
}

/** How a child is to serve the task that it has reached. */
export interface Begin extends Extras {
  type: 'begin'
  /** Whether there is a warm-up, with its hooks. */
  warmUp: boolean
  /** Set where the task is called only for what it leaves to later ones. */
  unmeasured?: boolean
  /** Whether to collect all garbage first. That of the start-up and the earlier tasks would cost one side a long pause. */
  collect?: boolean
}

/** Ends a stage. After the run of the `last` task, a profiled or watched child hands over what it has. */
export interface Next {
  type: 'next'
  /** A rough count takes a third of the time, and includes the gaps between large objects. */
  countAllocations?: 'roughly' | 'precisely'
  last?: boolean
}

/**
 * At each of its tasks, a child says `reached` and waits for `begin`. It says `ready` once the hooks of the warm-up
 * have run, answers each `turn` until it gets `next`, does the same again for the run, and says `done`. After a turn
 * with `discard`, the samples so far are forgotten.
 * A recorder loop says `ready` once, and answers each `turn` with `iterated` until the script ends. In a
 * `load()`, a turn is a window, and a turn also ends where a stage begins or ends.
 * A profiled child ends with `profile`, and then answers `sources`.
 */
export type Instruction =
  | Begin
  | ({ type: 'turn'; discard?: boolean; load?: TurnForLoad } & Quota)
  | Next
  | { type: 'sources'; scripts: string[] }

export interface Turn {
  samples: number
  calls: number
  /** The sum of the samples. */
  ms: number
  /** The part of that in which the system ran another process in this one's place. */
  lostMs: number
  /** How long the turn took, with the task's hooks and without what was lost. */
  busyMs: number
}

/** What a task's calls so far have shown of its nature. */
export interface Traits {
  batchable: boolean
  awaited: boolean
  /** Whether the task has worker threads or child processes. */
  threaded: boolean
}

export interface TaskTurn extends Turn, Traits {}

/** What went on around a turn of the warm-up. */
export interface Activity {
  /** The CPU time of the process's other threads meanwhile. Mostly that is the optimizing compiler. */
  backgroundMs: number
  /** What a fixed piece of work took right after it, which tells how fast the machine was. */
  referenceMs: number
  /** Whether the warm-up has filled so much memory that it has to end, to leave room for the run. */
  crowded?: boolean
}

export interface WarmUpTurn extends TaskTurn, Activity {}

/** The memory after a turn under the scale. */
export interface Weight {
  /** What is alive, and what the heap has room for. */
  bytes: number
  freeBytes: number
  /** How long it took to find that out. */
  weighingMs: number
}

/** Whether memory may have grown with a task's `calls` in a timed process. */
export interface FirstLook {
  grows: boolean
  calls: number
}

export interface Done {
  /** Milliseconds, as doubles in base64. */
  samples: string
  phases?: PhasesNote['phases']
  /** Milliseconds a call of an empty task, where the task is fast enough to be mistaken for one. */
  emptyMs?: number
  /** The bench's setting, where it asked for calls that overlap. */
  concurrency?: string
  allocation?: AllocationNote
  look?: FirstLook
  result?: ResultNote
}

/** What the recorders in a script's main thread did. */
export interface LoopReport {
  iterations: number
  /** Whether they could take turns with another side's. */
  sequential: boolean
  /** Whether the loop starts threads or processes, or mostly waits for the thread pool. */
  threaded: boolean
  /** Set where it calls `load()`. */
  load?: LoadTraits
}

export interface LoadTraits {
  /** What ran beside a load, and would be cut into by a pause: another load, or another recorder's iterations. */
  beside?: 'load' | 'recorder'
  /** Whether the script had a child process meanwhile, which is taken to be its server. */
  served: boolean
}

/** Where a script waits among the stages of its loads. */
export interface LoadPlace {
  /** How many beginnings and ends of stages it has passed. */
  borders: number
  /** The calls of the stage that began last. */
  calls: number
  /** At a beginning, the id of its one child process. */
  server?: number
  /** At an end, whether the stage found no idle moment for most of its time. */
  unbroken?: boolean
}

/** A side that follows makes calls until its stage has had `total`. A `last` turn ends the stage. */
export interface TurnForLoad {
  total?: number
  last?: boolean
}

/** What a script did to time itself, beside printing. */
export interface TimingReport {
  /** The labels that it gave to `console.time`. */
  timers: string[]
  /** Its calls of `performance.measure`, by name: their mean, and the times of day that they span. */
  measures: { name: string; ms: number; from: number; to: number }[]
  /** How often it read a clock. */
  readings: number
  /** Why its figures would be false if it shared a core. Only a listing tells. */
  needsCore?: CoreNeed
}

/** A script has other `threads` or processes, `waits`, has `timers` beside its work, or reads none of Node's `clocks`. */
export type CoreNeed = 'threads' | 'waits' | 'timers' | 'clocks'

/** Calls that a profiled process made in a row: a turn, or the part of one that belongs to one test. */
export interface ProfiledCalls {
  calls: number
  /** Without the time in which the system ran another process. */
  ms: number
  /** For a loop, about when they were made, on the clock of its recordings. */
  at?: number
  /** For a task, its name in the script. */
  task?: string
}

export interface Profiled extends Pick<Profiler.Profile, 'nodes'> {
  /** Each with the nodes of the samples that fell into its timed parts. */
  stretches: (ProfiledCalls & { samples: number[] })[]
  /** By id, the addresses of the scripts that are loaded. */
  scripts: Record<string, string>
  /** In their order, where the process logged them. */
  ran?: RanFunctions[]
}

/** A harness's `Group`. Its `id` is the name of its first task. */
export interface TaskGroup extends Omit<Group, 'holder'> {
  id: string
}

export type Report =
  /** `repeats` is the name that it shares with an earlier task, and `at` the time of day. */
  | { type: 'task'; name: string; repeats?: string; inThread: boolean; at: number; group?: TaskGroup }
  | { type: 'skipped'; name: string; why: SkipCause }
  /** A copy of a harness that was not foreseen. */
  | { type: 'harness'; harness: string; file: string }
  | ({ type: 'loop' } & LoopReport)
  | ({ type: 'timing' } & TimingReport)
  | { type: 'iterated'; samples: number; place?: LoadPlace }
  | { type: 'reached'; task: string; stated?: Stated }
  | { type: 'ready'; thread?: number; threaded?: boolean }
  | ({ type: 'turn' } & TaskTurn & Partial<Activity & Weight>)
  | ({ type: 'done' } & Partial<Done>)
  | ({ type: 'profile' } & Profiled)
  | { type: 'sources'; texts: Record<string, string> }
  | { type: 'probe-threw' | 'probe-stated'; name: string }
  | { type: 'probe-pending'; name: string; work: PendingWork }
  | { type: 'threw'; message: string; stack: string }
