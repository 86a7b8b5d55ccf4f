// The rounds of a group. They are those of its kind of subject, but a rival that fails drops out and the others go on.
import type { Needs } from '../../analysis/verdicts/metric-comparison.js'
import type { Arm, Unit } from '../arms.js'
import type { Context } from '../context.js'
import { reportFailure } from '../failures.js'
import type { ScriptFailure } from '../script-failure.js'
import {
  type NextRound,
  type Part,
  type RoundSettings,
  type Rounds,
  type SubjectKind,
  Unmeasurable,
} from '../subjects/kind.js'

/** The rivals that are left, and their rounds. */
interface Field {
  unit: Unit
  rounds: Rounds
}

export class RivalRounds implements Rounds {
  private readonly fieldOf: (arms: Arm[]) => Field
  private readonly context: Context
  /** Absent once all have failed. */
  private field: Field | undefined

  constructor(contest: Unit, kind: SubjectKind, settings: RoundSettings, context: Context) {
    this.context = context
    this.fieldOf = (arms) => {
      const unit = { ...contest, arms }
      return { unit, rounds: kind.rounds([unit], settings, context) }
    }
    this.field = this.fieldOf(contest.arms)
  }

  next(contest: Unit, needs: Needs): NextRound {
    if (this.field === undefined)
      return { key: 'none', sharing: 'freely', needed: 0, run: async () => new Map() }
    const { unit, rounds } = this.field
    const round = rounds.next(unit, needs, () => false)
    const run = async (_: Unit[], core?: number): Promise<Map<Unit, Part>> => {
      const part = (await round.run([unit], core)).get(unit)
      const isLost = part === undefined || ('error' in part && this.drop(unit.arms, part.error))
      return new Map(isLost ? [] : [[contest, part]])
    }
    return { ...round, run }
  }

  /** Takes the rival that `error` is about out of the field. It returns false where that is none of `arms`. */
  private drop(arms: Arm[], error: ScriptFailure | Unmeasurable): boolean {
    const failed = arms.find((arm) =>
      error instanceof Unmeasurable
        ? arm.kind === 'task' && arm.task === error.finding.benchmark
        : arm.program.side === error.side,
    )
    if (failed === undefined) return false
    // A round on another core may have met the same failure.
    if (!this.field?.unit.arms.includes(failed)) return true
    const left = this.field.unit.arms.filter((arm) => arm !== failed)
    this.field = left.length > 0 ? this.fieldOf(left) : undefined
    if (error instanceof Unmeasurable) this.context.onFinding(error.finding)
    else reportFailure(failed.benchmarks[0], error, this.context)
    return true
  }
}
