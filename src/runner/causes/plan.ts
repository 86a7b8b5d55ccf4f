// What a kind of subject is told, and may answer, when it profiles a pair of processes.
import type { ConditionsNote } from '../../points/notes.js'
import type { Script } from '../programs.js'
import type { Profiled, ProfiledCalls, Purpose } from '../protocol.js'
import type { Cast } from '../rounds/order.js'
import type { Length, PairTimes } from './budget.js'

/** The leading process's turn takes about this many milliseconds. */
export const PROFILED_TURN_MS = 4

/** A change of this ratio or more shows in one short pair. */
const LARGE = 1.5

/** What the timed rounds have shown of a benchmark that changed. Its lists have the base's first. */
export interface Change {
  name: string
  /** Nanoseconds a call. */
  measured: number[]
  pairs: string[]
  warmupCalls: number[]
  pinned: boolean
  /** For a task, the way of the pairs that it was judged by. */
  way: NonNullable<ConditionsNote['way']>
}

/** How to profile some benchmarks that share their processes. */
export interface Profiling {
  /** The base's first. */
  launches: { script: Script; purpose: Purpose }[]
  length: Length
  /** Has the processes take turns, and leaves them ready to be asked for their sources. */
  profile(cast: Cast, plan: ProfilePlan): Promise<Profiled[]>
  /** Gives the function that tells whose calls a side has profiled. `out` is the folder that its process was given. */
  namer(side: number, out: string): Promise<(calls: ProfiledCalls) => string | undefined>
}

export interface ProfilePlan {
  /** For each process, the slowest call that the timed rounds measured. */
  callMs: number[]
  pin: boolean
  /** Called once all have started. */
  divideTime(): PairTimes
}

export function isLarge({ measured }: Change): boolean {
  return Math.max(...measured) > LARGE * Math.min(...measured)
}
