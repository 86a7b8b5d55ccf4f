// The runner and its child processes exchange lines of JSON on file descriptor 3.

import type { Profiler } from 'node:inspector'
import type { SkipCause } from '../harnesses/host.js'
import type { AllocationNote, PhasesNote } from '../points/notes.js'

export const CHANNEL = 3

/** The variable in which a child gets its `Assignment`. */
export const ASSIGNMENT = 'PERFREC_ASSIGNMENT'

/** What a script needs in order to get through. Discovery finds it out. */
export interface Needs {
  /** Call every other task once, for a script that depends on their effects. By default none is called. */
  callOthers: boolean
  /** By package, the main files of the harnesses that it loads. */
  copies: Record<string, string[]>
  /** Whether it runs tasks in worker threads. */
  threads: boolean
}

/** For a script's own recorders: to find out whether their iterations could take turns, or to take them. */
export type LoopPurpose = 'watch' | 'turns'

/** What a process is for. With none of these, it only lists its tasks. */
export interface Purpose {
  /** The task to measure. */
  task?: string
  /** Whether that task is only called, for the watcher to see what it runs. */
  watch?: boolean
  /** Tasks to call once, so that what they load and read shows. */
  probe?: string[]
  loop?: LoopPurpose
  /** Whether the task, or the loop that takes turns, is profiled and not measured. */
  profile?: boolean
  /** How many objects to keep alive from the start. */
  ballast?: number
}

export interface Assignment extends Needs, Purpose {
  /** How many of Node's first flags are the runner's settings for V8. */
  engineFlags: number
}

/** Calls are timed `batch` at a time, until there are so many samples or so many milliseconds have passed. */
export interface Quota {
  batch: number
  samples: number
  ms: number
}

/**
 * A child says `ready` once the hooks of the warm-up have run, answers each `turn` until it gets `next`, and
 * does the same again for the measurement. After a turn with `discard`, the samples so far are forgotten.
 * A recorder loop says `ready` once, and answers each `turn` with `iterated` until the script ends.
 * A profiled child ends with `profile`, and then answers `sources`.
 */
export type Instruction =
  | ({ type: 'turn'; discard?: boolean } & Quota)
  | { type: 'next'; countAllocations?: boolean }
  | { type: 'sources'; scripts: string[] }

export interface Turn {
  samples: number
  /** The sum of the samples. */
  ms: number
  /** The part of that in which the system ran another process in this one's place. */
  lostMs: number
  /** How long the turn took, with the task's hooks and without what was lost. */
  busyMs: number
}

/** A turn of the warm-up. */
export interface WarmUpTurn extends Turn {
  calls: number
  /** The CPU time of the process's other threads meanwhile. Mostly that is the optimizing compiler. */
  backgroundMs: number
  /** What a fixed piece of work took right after it, which tells how fast the machine was. */
  referenceMs: number
  batchable: boolean
  awaited: boolean
  /** Whether the task has worker threads or child processes. */
  threaded: boolean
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
}

/** What the recorders in a script's main thread did. */
export interface LoopReport {
  iterations: number
  /** Whether they could take turns with another side's. */
  sequential: boolean
  /** Whether the loop starts threads or processes, or mostly waits for the thread pool. */
  threaded: boolean
}

/** Calls that a profiled process made in a row: a turn, or the part of one that belongs to one test. */
export interface ProfiledCalls {
  calls: number
  /** Without the time in which the system ran another process. */
  ms: number
  /** For a loop, about when they were made, on the clock of its recordings. */
  at?: number
}

export interface Profiled extends Pick<Profiler.Profile, 'nodes'> {
  /** Each with the nodes of the samples that fell into its timed parts. */
  stretches: (ProfiledCalls & { samples: number[] })[]
  /** By id, the addresses of the scripts that are loaded. */
  scripts: Record<string, string>
}

export type Report =
  /** `repeats` is the name that it shares with an earlier task, and `at` the time of day. */
  | { type: 'task'; name: string; repeats?: string; inThread: boolean; at: number }
  | { type: 'skipped'; name: string; why: SkipCause }
  /** A copy of a harness that was not foreseen. */
  | { type: 'harness'; harness: string; file: string }
  | ({ type: 'loop' } & LoopReport)
  | { type: 'iterated'; samples: number }
  | { type: 'ready'; thread?: number; threaded?: boolean }
  | ({ type: 'warmed' } & WarmUpTurn)
  | ({ type: 'turn' } & Turn)
  | ({ type: 'done' } & Done)
  | { type: 'called'; samples: number; calls: number; ownDurations: boolean }
  | ({ type: 'profile' } & Profiled)
  | { type: 'sources'; texts: Record<string, string> }
  | { type: 'threw'; message: string; stack: string }
