// What the engine asks of a kind of subject. Each kind is one folder here, and `kinds.ts` lists them.

import type { RunFinding } from '../../analysis/findings/run.js'
import type { Benchmark } from '../../analysis/measurements.js'
import type { Gate } from '../../analysis/verdicts/gate.js'
import type { Arm, Unit } from '../arms.js'
import type { ProfilePlan } from '../causes/plan.js'
import type { Context } from '../context.js'
import type { Profiled, Purpose } from '../protocol.js'
import type { Watch } from '../same-code/watching.js'
import type { ScriptProcess } from '../script-process.js'
import type { Side } from '../side.js'

export interface SubjectKind<Own extends Arm = Arm> {
  rounds(unit: Unit<Own>, settings: RoundSettings, context: Context): Rounds
  /** Runs the arms under a watch, and tells whether they ran the same code. A kind without it never does. */
  runsSameCode?(arms: Own[], watch: Watch): Promise<boolean>
  /** How to profile these arms, or why they never are. */
  profiling(arms: Own[]): Profiling<Own> | string
}

export interface RoundSettings {
  pin: boolean
  gate: Gate
  /** The user's warm-up, in place of ours, and the most that ours may be. */
  warmupMs?: number
  longestWarmupMs: number
  /** Whether the arms make the same calls in `warmupMs`, where each would make as many as it can. */
  inStep?: boolean
  /** The most milliseconds to measure one process for. */
  longestMs: number
  /** The folder for a side's recordings. */
  folderOf(side: Side): string
}

/** A file or a folder that one arm's part of a round was stored in. */
export interface Stored {
  side: Side
  path: string
}

/** The rounds of one unit. A round is one fresh process for each arm. */
export interface Rounds {
  /** Runs and stores the round of this number, from 1. It throws a `ScriptFailure`, or `Unmeasurable`. */
  run(number: number, long: boolean): Promise<Stored[]>
  /** The milliseconds that a long round would take more. It is infinite where there can be none. */
  longMs?(): number
}

export interface Profiling<Own extends Arm = Arm> {
  purposeOf(arm: Own): Purpose
  /** Has the arms' processes take turns, and leaves them ready to be asked for their sources. */
  profile(children: ScriptProcess[], plan: ProfilePlan): Promise<Profiled[]>
  /** For an arm of several benchmarks: what its process recorded into `out`, which tells when each of them ran. */
  recordedBy?(arm: Own, out: string): Promise<Benchmark[]>
}

/** Ends a unit that has not failed, but cannot be measured. */
export class Unmeasurable extends Error {
  readonly finding: RunFinding

  constructor(finding: RunFinding) {
    super(finding.code)
    this.finding = finding
  }
}
