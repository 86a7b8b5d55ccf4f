// The runner and its child processes exchange lines of JSON on file descriptor 3.

import type { PhasesNote } from '../points/notes.js'

export const CHANNEL = 3

/** The variable in which a child gets its `Assignment`. */
export const ASSIGNMENT = 'PERFREC_ASSIGNMENT'

export interface Assignment {
  /** The script's absolute path. */
  script: string
  /** The task to measure. Without one, the child only lists its tasks. */
  task?: string
  /** Call every other task once, for a script that depends on their effects. By default none is called. */
  callOthers: boolean
  /** How many objects to keep alive from the start. */
  ballast?: number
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
 */
export type Command = ({ type: 'turn'; discard?: boolean } & Quota) | { type: 'next' }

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
}

export type Report =
  | { type: 'task'; name: string }
  | { type: 'ready' }
  | ({ type: 'warmed' } & WarmUpTurn)
  | ({ type: 'turn' } & Turn)
  | ({ type: 'done' } & Done)
  | { type: 'threw'; message: string; stack: string }
