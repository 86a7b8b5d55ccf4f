// What a kind of subject is told, and may answer, when it profiles a pair of processes.
import type { PairTimes } from './budget.js'

/** The leading process's turn takes about this many milliseconds. */
export const PROFILED_TURN_MS = 4

export interface ProfilePlan {
  /** For each process, what the timed rounds measured, and how many calls they warmed up for. */
  callMs: number[]
  warmupCalls: number[]
  pin: boolean
  /** Called once all have started. */
  divideTime(): PairTimes
}
