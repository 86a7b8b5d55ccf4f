// Divides a run's time and cores between its jobs. Whether a job needs more rounds is not decided here.
import { sum } from '../statistics/descriptive.js'
import type { Progress } from './options.js'

/** Fewer processes than this show nothing of their spread, so they run whatever the budget. */
export const FEWEST_ROUNDS = 3

/** In overtime, a job gets so many rounds, and more where they would settle it within this time in all. */
const OVERTIME = { rounds: 8, ms: 120_000 }

/** A round is begun only where so many times its usual length is left, since rounds vary. */
const MARGIN = 1.2

/** Where a job stands after its rounds so far. */
export interface Standing {
  /** Its verdict, or a word for why it has none. */
  outcome: string
  sameCode?: boolean
  /** About how many more rounds would settle it. It is 0 once settled. */
  needed: number
  /** Whether it points to a slowdown that is not yet proved. */
  suspect?: boolean
}

export interface Budget {
  deadline: number
  /** The most for any one of a job's `shares`, in milliseconds. */
  eachMs: number
  /** Whether a job may go past both, where a slowdown could pass otherwise. */
  overtime: boolean
  /** One for each round that may run at once: the id of its core, where it has one of its own. */
  slots: (number | undefined)[]
}

/** What a round can share the machine with: nothing, the rounds of other teams, or those of its own too. */
export type Sharing = 'nothing' | 'with other teams' | 'freely'

/** A job's next round. The jobs that have the same `team` and `key` take it together. */
export interface Round {
  team: unknown
  key: string
  sharing: Sharing
  /** It gives the milliseconds of each job for which it counts as a round. */
  run(jobs: Job[], core: number | undefined): Promise<Map<Job, number>>
}

/** A unit that is measured a round at a time. */
export interface Job {
  name: string
  mostRounds: number
  /** How many benchmarks it has a budget for, where that is not one. */
  shares?: number
  nextRound(): Round
  /** The rounds of other jobs can change it too, since all share the chance of error. */
  standing(): Standing
}

interface Entry {
  job: Job
  rounds: number
  /** The rounds that it is in just now. */
  running: number
  spentMs: number
  standing: Standing
}

/** Spends the time on the jobs that are still open, the one that has had least first. It returns where each stands. */
export function schedule(
  jobs: Job[],
  budget: Budget,
  now: () => number,
  report: (progress: Progress) => void,
): Promise<Standing[]> {
  return new Schedule(jobs, budget, now, report).run()
}

class Schedule {
  private readonly entries: Entry[]
  private readonly budget: Budget
  private readonly leftMs: () => number
  private readonly report: (progress: Progress) => void
  private readonly open: Set<Entry>
  /** By slot. */
  private readonly flights: Map<number, { round: Round; ended: Promise<void> }> = new Map()

  constructor(jobs: Job[], budget: Budget, now: () => number, report: (progress: Progress) => void) {
    this.entries = jobs.map((job) => ({ job, rounds: 0, running: 0, spentMs: 0, standing: job.standing() }))
    this.budget = budget
    this.leftMs = () => budget.deadline - now()
    this.report = report
    this.open = new Set(this.entries)
  }

  async run(): Promise<Standing[]> {
    const ends = (): Promise<void>[] => [...this.flights.values()].map(({ ended }) => ended)
    try {
      while (this.open.size > 0) {
        while (this.startRound());
        if (this.flights.size > 0) await Promise.race(ends())
        this.closeEnded()
      }
    } finally {
      // No process may outlive the run.
      await Promise.allSettled(ends())
    }
    return this.entries.map(({ standing }) => standing)
  }

  /** Starts the round of the job that has had least, if a slot is free and the others allow it. */
  private startRound(): boolean {
    const slot = this.budget.slots.findIndex((_, i) => !this.flights.has(i))
    if (slot < 0) return false
    const others = [...this.flights.values()].map(({ round }) => round)
    const waiting = [...this.open]
      .filter((entry) => this.hasRound(entry))
      .sort((a, b) => a.spentMs - b.spentMs || a.running - b.running)
    for (const entry of waiting) {
      const round = entry.job.nextRound()
      // One that needs the machine waits for it, and lets no other pass.
      if (others.some((other) => other.sharing === 'nothing' || round.sharing === 'nothing')) return false
      const ofTeam = others.filter(({ team }) => team === round.team)
      if (ofTeam.length > 0 && [round, ...ofTeam].some(({ sharing }) => sharing !== 'freely')) continue
      const members = waiting.filter(({ job }) => {
        const { team, key } = job.nextRound()
        return team === round.team && key === round.key
      })
      this.tell(entry, false)
      const ended = this.fly(round, members, this.budget.slots[slot]).then(
        () => void this.flights.delete(slot),
      )
      this.flights.set(slot, { round, ended })
      return true
    }
    return false
  }

  private async fly(round: Round, members: Entry[], core: number | undefined): Promise<void> {
    for (const entry of members) entry.running++
    const jobs = members.map(({ job }) => job)
    const times = await round.run(jobs, round.sharing === 'nothing' ? undefined : core)
    for (const entry of members) {
      entry.running--
      entry.rounds += Number(times.has(entry.job))
      entry.spentMs += times.get(entry.job) ?? 0
      entry.standing = entry.job.standing()
    }
  }

  /** Closes the jobs that get no further round. After the last, it takes up those that have come to need one. */
  private closeEnded(): void {
    for (const entry of this.open) {
      if (entry.running > 0 || this.hasRound(entry)) continue
      this.open.delete(entry)
      this.tell(entry, true)
    }
    if (this.open.size > 0) return
    for (const entry of this.entries) {
      entry.standing = entry.job.standing()
      if (this.hasRound(entry)) this.open.add(entry)
    }
  }

  /** Whether a job needs a round beside those that it is in, and has the time for it. */
  private hasRound(entry: Entry): boolean {
    const { job, rounds, running, spentMs, standing } = entry
    if (standing.needed <= running || rounds + running >= job.mostRounds) return false
    if (rounds + running < FEWEST_ROUNDS) return true
    if (standing.suspect && overtimeRounds(entry, this.budget) > running) return true
    const roundMs = spentMs / rounds
    return MARGIN * roundMs < Math.min(this.leftMs(), mostMs(job, this.budget) - spentMs - running * roundMs)
  }

  private tell({ job, rounds, running, standing }: Entry, isOver: boolean): void {
    const { entries, open, budget } = this
    this.report({
      kind: 'round',
      name: job.name,
      round: isOver ? rounds : rounds + running + 1,
      ...(isOver && { outcome: standing.outcome, sameCode: standing.sameCode }),
      done: entries.length - open.size,
      total: entries.length,
      leftMs: timeLeft(entries, [...open], budget, this.leftMs()),
    })
  }
}

function mostMs({ shares = 1 }: Job, { eachMs }: Budget): number {
  return shares * eachMs
}

/** The rounds that overtime still gives. It is for those without which a slowdown could pass, or be blamed wrongly. */
function overtimeRounds({ rounds, spentMs, standing: { needed } }: Entry, { overtime }: Budget): number {
  if (!overtime) return 0
  const settlesInTime = (rounds + needed) * (spentMs / rounds) <= OVERTIME.ms
  return settlesInTime ? needed : OVERTIME.rounds - rounds
}

/** An estimate, in milliseconds: the rounds that the open jobs need, as far as the budget gives them. */
function timeLeft(all: Entry[], open: Entry[], budget: Budget, leftMs: number): number | undefined {
  const started = all.filter(({ rounds }) => rounds > 0)
  if (started.length === 0) return undefined
  const timeFor = ({ job, rounds, spentMs, standing }: Entry, most: number): number =>
    Math.max(0, Math.min(most, standing.needed, job.mostRounds - rounds)) * (spentMs / rounds)
  const wanted = (entry: Entry): number =>
    Math.min(timeFor(entry, Infinity), Math.max(0, mostMs(entry.job, budget) - entry.spentMs))
  const certain = (entry: Entry): number =>
    timeFor(
      entry,
      Math.max(FEWEST_ROUNDS - entry.rounds, entry.standing.suspect ? overtimeRounds(entry, budget) : 0),
    )
  // A job that has not begun is taken to be like those that have.
  const total = (time: (entry: Entry) => number): number => {
    const [waiting, going] = [
      all.length - started.length,
      sum(open.filter(({ rounds }) => rounds > 0).map(time)),
    ]
    const ms = going + (waiting * (going + sum(started.map(({ spentMs }) => spentMs)))) / started.length
    return ms / budget.slots.length
  }
  return Math.max(total(certain), Math.min(total(wanted), leftMs))
}
