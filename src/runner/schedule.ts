// Divides a run's time between its jobs. Whether a job needs more rounds is not decided here.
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
  /** How many of the needed rounds must be long, and how much longer each takes: infinitely, where there can be none. */
  long?: { needed: number; extraMs: number }
}

export interface Budget {
  deadline: number
  /** The most for any one job, in milliseconds. */
  eachMs: number
  /** Whether a job may go past both, where a slowdown could pass otherwise. */
  overtime: boolean
}

/** A unit that is measured a round at a time. */
export interface Job {
  name: string
  mostRounds: number
  /** Runs the round of this number, from 1. */
  round(number: number, long: boolean): Promise<void>
  /** It is asked after a round. The rounds of other jobs can change it too, since all share the chance of error. */
  standing(): Standing
}

type Length = 'usual' | 'long'

interface Entry {
  job: Job
  rounds: number
  spentMs: number
  standing: Standing
}

/** Spends the time on the jobs that are still open, the one that has had least first. It returns where each stands. */
export async function schedule(
  jobs: Job[],
  budget: Budget,
  now: () => number,
  report: (progress: Progress) => void,
): Promise<Standing[]> {
  const entries: Entry[] = jobs.map((job) => ({
    job,
    rounds: 0,
    spentMs: 0,
    standing: { outcome: 'done', needed: 1 },
  }))
  let open = entries
  const next = (entry: Entry): Length | undefined => nextRound(entry, budget, budget.deadline - now())
  const tell = ({ job, rounds, standing }: Entry, isOver: boolean): void =>
    report({
      kind: 'round',
      name: job.name,
      round: isOver ? rounds : rounds + 1,
      ...(isOver && { outcome: standing.outcome, sameCode: standing.sameCode }),
      done: entries.length - open.length,
      total: entries.length,
      leftMs: timeLeft(entries, open, budget, budget.deadline - now()),
    })
  while (open.length > 0) {
    const entry = open.reduce((least, other) => (other.spentMs < least.spentMs ? other : least))
    const length = next(entry)
    if (length !== undefined) {
      tell(entry, false)
      const start = now()
      await entry.job.round(++entry.rounds, length === 'long')
      entry.spentMs += now() - start
      entry.standing = entry.job.standing()
      if (wantsRound(entry)) continue
    }
    open = open.filter((other) => other !== entry)
    tell(entry, true)
    if (open.length > 0) continue
    for (const each of entries) each.standing = each.job.standing()
    open = entries.filter((each) => next(each) !== undefined)
  }
  return entries.map(({ standing }) => standing)
}

function wantsRound({ job, rounds, standing }: Entry): boolean {
  return standing.needed > 0 && rounds < job.mostRounds
}

/** The round that a job needs and has the time for. A long one comes first. */
function nextRound(entry: Entry, budget: Budget, leftMs: number): Length | undefined {
  if (!wantsRound(entry)) return undefined
  const { rounds, spentMs, standing } = entry
  const { needed, suspect, long = { needed: 0, extraMs: Infinity } } = standing
  const hasOvertime = overtimeRounds(entry, budget) > 0
  const fits = (extraMs: number): boolean =>
    MARGIN * (spentMs / rounds + extraMs) < Math.min(leftMs, budget.eachMs - spentMs)
  if (long.needed > 0 && long.extraMs < Infinity && (hasOvertime || fits(long.extraMs))) return 'long'
  const hasTime = rounds < FEWEST_ROUNDS || (suspect && hasOvertime) || fits(0)
  return needed > long.needed && hasTime ? 'usual' : undefined
}

/** The rounds that overtime still gives. It is for those without which a slowdown could pass: a suspect's, and long ones. */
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
    Math.min(timeFor(entry, Infinity), Math.max(0, budget.eachMs - entry.spentMs))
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
    return going + (waiting * (going + sum(started.map(({ spentMs }) => spentMs)))) / started.length
  }
  return Math.max(total(certain), Math.min(total(wanted), leftMs))
}
