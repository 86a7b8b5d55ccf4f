// Turns a team of units into jobs: it runs the rounds of their kind, enters them in the ledger, and asks the rule.
import type { Difference } from '../analysis/findings/difference.js'
import { needsOfRankings } from '../analysis/rankings/rank.js'
import type { Needs } from '../analysis/verdicts/metric-comparison.js'
import { byVerdict } from '../analysis/verdicts/verdict.js'
import { storeNote } from '../harnesses/findings-file.js'
import { benchmarksIn } from '../recordings/load.js'
import { differenceText } from '../report/wording/differences.js'
import { comparedIn, contrastOf, type Unit } from './arms.js'
import type { Context } from './context.js'
import { reportFailure } from './failures.js'
import type { Ledger } from './ledger.js'
import { RivalRounds } from './rivals/rounds.js'
import { checkSameCode } from './same-code/short-check.js'
import { FEWEST_ROUNDS, type Job, type Round, type Standing } from './schedule.js'
import type { ScriptFailure } from './script-failure.js'
import {
  type NextRound,
  type RoundSettings,
  type Rounds,
  type Stored,
  type SubjectKind,
  Unmeasurable,
} from './subjects/kind.js'

export interface JobSettings extends RoundSettings {
  /** Whether a unit that ran the same code on both sides is measured in full too. */
  measureAll: boolean
  /** The rounds of a unit that is neither compared nor ranked. */
  plainRounds: number
}

/** What is known of one unit. */
interface Member {
  unit: Unit
  /** Its benchmarks: those that were planned, and any other that it has stored. Of rivals, those of the last round. */
  names: Set<string>
  rounds: number
  verdict: string
  needs: Needs
  /** Why it is measured in full. It is stored with its first pair. */
  difference?: Difference
  /** Set once no round can follow. */
  ending?: Standing
}

export function createJobs(
  team: Unit[],
  kind: SubjectKind,
  settings: JobSettings,
  ledger: Ledger,
  context: Context,
): Job[] {
  return new Team(team, kind, settings, ledger, context).jobs
}

class Team {
  private readonly kind: SubjectKind
  private readonly settings: JobSettings
  private readonly ledger: Ledger
  private readonly context: Context
  private readonly rounds: Rounds
  private readonly members: Map<Job, Member> = new Map()
  private readonly byUnit: Map<Unit, Member> = new Map()
  /** Whether it has yet to be found out which units run the same code. */
  private isUnchecked: boolean

  constructor(units: Unit[], kind: SubjectKind, settings: JobSettings, ledger: Ledger, context: Context) {
    this.kind = kind
    this.settings = settings
    this.ledger = ledger
    this.context = context
    this.rounds =
      settings.group === undefined
        ? kind.rounds(units, settings, context)
        : new RivalRounds(units[0], kind, settings, context)
    this.isUnchecked = contrastOf(units[0]) !== undefined && !settings.measureAll && kind.watch !== undefined
    for (const unit of units) {
      const needs = { pairs: FEWEST_ROUNDS, suspect: false }
      const member: Member = { unit, names: new Set(comparedIn(unit)), rounds: 0, verdict: 'done', needs }
      const job: Job = {
        name: unit.name,
        mostRounds: settings.mostRounds,
        shares: 'figures' in unit.arms[0] ? unit.arms[0].figures?.length : undefined,
        nextRound: () => this.nextRound(member),
        standing: () => this.standing(member),
      }
      this.members.set(job, member)
      this.byUnit.set(unit, member)
    }
  }

  get jobs(): Job[] {
    return [...this.members.keys()]
  }

  private standing(member: Member): Standing {
    if (member.ending !== undefined) return member.ending
    if (contrastOf(member.unit) === undefined) return this.uncompared(member)
    if (member.rounds > 0 && member.names.size === 0) return { outcome: 'done', needed: 0 }
    if (member.rounds > 0) {
      const all = [...member.names].map((name) => this.ledger.assess(name))
      const [{ needs }] = all.toSorted((a, b) => Math.sign(b.needs.pairs - a.needs.pairs) || 0)
      member.needs = { ...needs, suspect: all.some((each) => each.needs.suspect) }
      member.verdict = all.map(({ worst }) => worst).sort(byVerdict)[0].verdict
    }
    const { needed } = this.planFor(member)
    return { outcome: member.verdict, needed, suspect: member.needs.suspect || needed > member.needs.pairs }
  }

  /** A unit that has stored rivals goes on until their ranks are settled. Any other gets a fixed number of rounds. */
  private uncompared(member: Member): Standing {
    const rankings = this.ledger.rank(member.names)
    member.needs =
      rankings.length > 0
        ? needsOfRankings(rankings)
        : { pairs: this.settings.plainRounds - member.rounds, suspect: false }
    return { outcome: 'done', needed: this.planFor(member).needed, suspect: member.needs.suspect }
  }

  private planFor({ unit, needs }: Member): NextRound {
    return this.rounds.next(unit, needs, (other) => this.byUnit.get(other)?.verdict === 'slower')
  }

  private nextRound(member: Member): Round {
    const plan = this.planFor(member)
    const { rank, group } = this.settings
    // The cores of a ranking run are for rivals. A task alone has nothing that would cancel a neighbour.
    const { key, sharing } = rank && group === undefined ? { ...plan, sharing: 'nothing' as const } : plan
    if (!this.isUnchecked)
      return { team: this, key, sharing, run: (jobs, core) => this.measure(plan, jobs, core) }
    const run: Round['run'] = (jobs, core) => this.check(jobs, core)
    return { team: this, key: 'same code', sharing: sharing === 'freely' ? 'with other teams' : sharing, run }
  }

  /** Ends the units that run the same code. For the others, it counts as no round. */
  private async check(jobs: Job[], core: number | undefined): Promise<Map<Job, number>> {
    const start = performance.now()
    const outcomes = await checkSameCode(
      [...this.byUnit.keys()],
      this.kind,
      this.settings,
      this.context,
      core,
    )
    const ms = (performance.now() - start) / jobs.length
    this.isUnchecked = false
    const times = new Map<Job, number>()
    for (const [job, member] of this.members) {
      const outcome = outcomes.get(member.unit)
      if (!Array.isArray(outcome)) {
        member.difference = outcome
        continue
      }
      await this.enter(member, outcome, true)
      // A finding may keep it from passing.
      const isOpen = [...member.names].some(
        (name) => this.ledger.assess(name).worst.reason?.code === 'outdated-build',
      )
      member.ending = isOpen
        ? { outcome: 'inconclusive', needed: 0 }
        : { outcome: 'unchanged', sameCode: true, needed: 0 }
      times.set(job, ms)
    }
    return times
  }

  private async measure(plan: NextRound, jobs: Job[], core: number | undefined): Promise<Map<Job, number>> {
    const members = jobs.map((job) => this.members.get(job) as Member)
    const parts = await plan.run(
      members.map(({ unit }) => unit),
      core,
    )
    const times = new Map<Job, number>()
    for (const [i, member] of members.entries()) {
      const part = parts.get(member.unit)
      if (part === undefined) continue
      times.set(jobs[i], 'ms' in part ? part.ms : 0)
      if ('error' in part) await this.end(member, part.error)
      else await this.enter(member, part.stored, false)
    }
    return times
  }

  private async enter(member: Member, stored: Stored[], sameCode: boolean): Promise<void> {
    const { rank } = this.settings
    const sides = rank || contrastOf(member.unit) ? stored : []
    // Both sides are read first, so that the rule never sees half a pair.
    const loaded = await Promise.all(sides.map(({ path }) => benchmarksIn(path)))
    member.rounds++
    if (rank) member.names.clear()
    for (const [i, { side }] of sides.entries()) {
      const replicates = loaded[i].flatMap((benchmark) => benchmark.replicates)
      // The note of same code has a file of its own.
      for (const replicate of replicates) replicate.sameCode = sameCode
      this.ledger.add(side.role, loaded[i])
      for (const { name } of loaded[i]) member.names.add(name)
      const pair = replicates[0]?.pair
      if (side.role !== 'head' || member.difference === undefined || pair === undefined) continue
      storeNote(side.out, { kind: 'difference', pair, text: differenceText(member.difference) })
      member.difference = undefined
    }
  }

  private async end(member: Member, error: ScriptFailure | Unmeasurable): Promise<void> {
    const { unit, ending, rounds } = member
    if (ending !== undefined) return
    if (error instanceof Unmeasurable) {
      member.ending = { outcome: 'not measured', needed: 0 }
      return this.context.onFinding(error.finding)
    }
    member.ending = { outcome: 'failed', needed: 0 }
    reportFailure(unit.name, error, this.context)
    // A broken baseline must not hide whether the head works.
    const arms = unit.arms.filter(({ program }) => program.side !== error.side)
    if (rounds > 0 || arms.length === 0) return
    const [job] = createJobs([{ ...unit, arms }], this.kind, this.settings, this.ledger, this.context)
    while ((await job.nextRound().run([job], undefined)).size === 0);
  }
}
