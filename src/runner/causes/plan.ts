// What a kind of subject is told, and may answer, when it profiles a pair of processes.
import type { ConditionsNote } from '../../points/notes.js'
import type { Context } from '../context.js'
import type { Script } from '../programs.js'
import type { Profiled, ProfiledCalls, Purpose } from '../protocol.js'
import type { Cast } from '../rounds/order.js'
import type { Side } from '../side.js'
import type { Length, PairTimes } from './budget.js'

/** The leading process's turn takes about this many milliseconds. */
export const PROFILED_TURN_MS = 4

/** A change of this ratio or more shows in one short pair. */
const LARGE = 1.5

/** What the timed rounds have shown of a benchmark. Its lists have the base's first, or only the head's. */
export interface Change {
  name: string
  /** Whether it is `slower` or `faster`, and so needs causes. */
  changed: boolean
  /** Nanoseconds a call. */
  measured: number[]
  pairs: string[]
  warmupCalls: number[]
  /** For a task, how long one of the head's processes was timed. A rare cost may need that long to show. */
  timedMs: number
  pinned: boolean
  /** For a task, the way of the pairs that it was judged by. */
  way: NonNullable<ConditionsNote['way']>
}

/** How to profile some benchmarks that share their processes. */
export type Profiling = {
  length: Length
  /** How long one run of the script took, where each process runs all of it. Only one pair is then taken. */
  wholeMs?: number
} & (ScriptProfiling | { sides: Side[]; sample: Sampler })

/** Profiles processes that are no scripts, one for each side. A stretch's `task` is its benchmark. */
export type Sampler = (options: PairOptions, context: Context) => Promise<ProfiledProcess[]>

/** A profile, and the texts of its scripts by id. */
export interface ProfiledProcess {
  profile: Profiled
  texts: Record<string, string>
}

export interface ScriptProfiling {
  /** One for each arm: the base's first, or only the head's. */
  launches: { script: Script; purpose: Purpose }[]
  /** Has the processes take turns, and leaves them ready to be asked for their sources. */
  profile(cast: Cast, plan: ProfilePlan): Promise<Profiled[]>
  /** Gives the function that tells whose calls a side has profiled. `out` is the folder that its process was given. */
  namer(side: number, out: string): Promise<(calls: ProfiledCalls) => string | undefined>
}

export interface ProfilePlan {
  /** For each process, the slowest call that the timed rounds measured. */
  callMs: number[]
  pin: boolean
  /** The times of the processes that are alive together. */
  divideTime(): PairTimes
}

export interface PairOptions extends ProfilePlan {
  /** Whether V8 gets lockstep's settings. */
  lockstepEngine: boolean
  inlining: boolean
  /** Whether the processes log which functions run. */
  logged: boolean
}

export function isLarge({ changed, measured }: Change): boolean {
  return changed && Math.max(...measured) > LARGE * Math.min(...measured)
}
