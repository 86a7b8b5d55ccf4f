import { sum } from '../statistics/descriptive.js'

/** Fewer processes than this show nothing of their spread, so they run whatever the budget. */
export const FEWEST_ROUNDS = 3

/** Past the deadline, a suspect job goes on until it has had both this much time and this many rounds. */
const OVERTIME = { ms: 120_000, rounds: 8 }

/** Where a job stands after a round. */
export interface JobStatus {
  /** Its verdict so far, or `done` where it gets none. */
  outcome: string
  /** Whether more rounds are of no use. */
  settled: boolean
  /** Whether it points to a large slowdown that is not yet proved. */
  suspect?: boolean
  /** How many milliseconds longer than usual its next round will take. */
  extraMs?: number
}

export interface Budget {
  deadline: number
  /** The most for any one job, in milliseconds. */
  eachMs: number
  /** Whether a suspect job may go past both. */
  overtime: boolean
}

/** A benchmark that is measured a round at a time. */
export interface Job {
  name: string
  mostRounds: number
  /** Runs the round of this number, from 1. */
  round(number: number): Promise<JobStatus>
}

export interface Progress {
  done: number
  total: number
  /** What is being measured, or has just finished. */
  name: string
  round: number
  /** Set once for each job: its verdict, or `done`. */
  outcome?: string
  /** At the most. */
  leftMs: number
}

interface JobRecord {
  job: Job
  rounds: number
  spent: number
  status?: JobStatus
}

/** Spends the time on the jobs that are still open, the one that has had least first. */
export async function schedule(
  jobs: Job[],
  { deadline, eachMs, overtime }: Budget,
  now: () => number,
  report: (progress: Progress) => void,
): Promise<void> {
  const open: JobRecord[] = jobs.map((job) => ({ job, rounds: 0, spent: 0 }))
  const overtimeOf = ({ rounds, spent, status }: JobRecord): number =>
    overtime && status?.suspect
      ? Math.max(0, OVERTIME.ms - spent, ((OVERTIME.rounds - rounds) * spent) / rounds)
      : 0
  const tell = ({ job, rounds }: JobRecord, outcome?: string): void => {
    const timeFor = (rounds: (account: JobRecord) => number): number =>
      sum(
        open.map(
          (account) => Math.max(0, rounds(account) - account.rounds) * (account.spent / account.rounds || 0),
        ),
      )
    const wanted = open.some((account) => account.rounds === 0)
      ? Infinity
      : timeFor(({ job }) => job.mostRounds)
    const leftMs = Math.min(
      wanted,
      Math.max(
        deadline - now(),
        timeFor(() => FEWEST_ROUNDS),
        sum(open.map(overtimeOf)),
      ),
    )
    report({
      done: jobs.length - open.length,
      total: jobs.length,
      name: job.name,
      round: rounds + (outcome ? 0 : 1),
      outcome,
      leftMs,
    })
  }
  while (open.length > 0) {
    const account = open.reduce((least, other) => (other.spent < least.spent ? other : least))
    const { job, rounds, spent } = account
    // With a margin, since rounds vary.
    const nextMs = 1.2 * (spent / rounds + (account.status?.extraMs ?? 0))
    const affordable =
      rounds < FEWEST_ROUNDS ||
      (now() + nextMs < deadline && spent + nextMs < eachMs) ||
      overtimeOf(account) > 0
    if (affordable && rounds < job.mostRounds) {
      tell(account)
      const start = now()
      account.status = await job.round(++account.rounds)
      account.spent += now() - start
      if (!account.status.settled) continue
    }
    open.splice(open.indexOf(account), 1)
    tell(account, account.status?.outcome ?? 'done')
  }
}
