// What the engine asks of a kind of subject. Each kind is one folder here, and `kinds.ts` lists them.

import type { RunFinding } from '../../analysis/findings/run.js'
import type { Gate } from '../../analysis/verdicts/gate.js'
import type { Needs } from '../../analysis/verdicts/metric-comparison.js'
import type { Arm, Unit } from '../arms.js'
import type { Change, Profiling } from '../causes/plan.js'
import type { Context } from '../context.js'
import type { Watch, Watched } from '../same-code/watching.js'
import type { Sharing } from '../schedule.js'
import type { ScriptFailure } from '../script-failure.js'
import type { Side } from '../side.js'

export interface SubjectKind<Own extends Arm = Arm> {
  /** Sorts units into teams, which may share their processes. Without it, each unit is a team. */
  teams?(units: Unit<Own>[]): Unit<Own>[][]
  /** How many subjects a team's processes call, where that can be more than its units. */
  countCalled?(team: Unit<Own>[], isolate: boolean): number
  rounds(team: Unit<Own>[], settings: RoundSettings, context: Context): Rounds<Own>
  /** Runs a team under a watch. A unit that is left out of the result could not be watched. */
  watch?(team: Unit<Own>[], watch: Watch, settings: RoundSettings): Promise<Map<Unit<Own>, Watched>>
  /** How to profile a team's changes, in as few processes as will do. A text says why some never are. */
  profiling(
    team: Unit<Own>[],
    changes: Change[],
    isolate: boolean,
  ): { changes: Change[]; how: Profiling | string }[]
}

export interface RoundSettings {
  pin: boolean
  gate: Gate
  /** Whether a task has its processes to itself, and whether its first calls are judged. */
  isolate: boolean
  cold: boolean
  /** Whether the run ranks. A unit that then stores `rival` notes goes on until their ranks are settled. */
  rank: boolean
  /** Set where the unit's arms are rivals: the name of their group. */
  group?: string
  /** The most rounds of one unit. */
  mostRounds: number
  /** The user's warm-up, in place of ours, and the most that ours may be. */
  warmupMs?: number
  longestWarmupMs: number
  /** The most milliseconds to measure one process for, where the script leaves that open. */
  longestMs: number
  /** Set for a short check, which keeps to those times whatever the script states. */
  brief?: boolean
  /** The folder for a side's recordings. */
  folderOf(side: Side): string
}

/** A file or a folder that one arm's part of a round was stored in. */
export interface Stored {
  side: Side
  path: string
}

/** A unit's part of a round: what was stored and the milliseconds that it took, or why the unit ends. */
export type Part = { stored: Stored[]; ms: number } | { error: ScriptFailure | Unmeasurable }

/** A unit's next round. The units of a team that have the same `key` take it together. */
export interface NextRound<Own extends Arm = Arm> {
  key: string
  sharing: Sharing
  /** About how many rounds the unit still needs. */
  needed: number
  /** A unit that is left out of the result was not reached, and its next round will allow for the cause. */
  run(units: Unit<Own>[], core?: number): Promise<Map<Unit<Own>, Part>>
}

/** The rounds of one team. A round is one fresh process for each arm. */
export interface Rounds<Own extends Arm = Arm> {
  /** `needs` is the rule's word on the unit, and `isSlower` on the others. */
  next(unit: Unit<Own>, needs: Needs, isSlower: (other: Unit<Own>) => boolean): NextRound<Own>
}

/** Ends a unit that has not failed, but cannot be measured. */
export class Unmeasurable extends Error {
  readonly finding: RunFinding

  constructor(finding: RunFinding) {
    super(finding.code)
    this.finding = finding
  }
}
