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
  warmupMs: number
}

export type Command = { type: 'turn'; ms: number; batch: number } | { type: 'stop' }

export interface Ready {
  type: 'ready'
  /** Milliseconds a call, as the warm-up found. */
  callMs: number
  batchable: boolean
  threaded: boolean
}

export interface Turn {
  type: 'turn'
  samples: number
  /** The sum of the samples. */
  ms: number
  /** The part of that in which the system ran another process in this one's place. */
  lostMs: number
}

export type Report =
  | { type: 'task'; name: string }
  | Ready
  | Turn
  /** `samples` are milliseconds, as doubles in base64. */
  | { type: 'done'; samples: string; phases?: PhasesNote['phases'] }
  | { type: 'threw'; message: string; stack: string }
