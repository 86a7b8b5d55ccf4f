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
  /** Whether both sides ran the same code. */
  sameCode?: boolean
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

/** Spends the time on the jobs that are still open, the one that has had least first. It returns their last statuses. */
export async function schedule(
  jobs: Job[],
  { deadline, eachMs, overtime }: Budget,
  now: () => number,
  report: (progress: Progress) => void,
): Promise<JobStatus[]> {
  const records: JobRecord[] = jobs.map((job) => ({ job, rounds: 0, spent: 0 }))
  const open = [...records]
  const overtimeOf = ({ rounds, spent, status }: JobRecord): number =>
    overtime && status?.suspect
      ? Math.max(0, OVERTIME.ms - spent, ((OVERTIME.rounds - rounds) * spent) / rounds)
      : 0
  const tell = ({ job, rounds }: JobRecord, outcome?: string): void => {
    const timeFor = (rounds: (record: JobRecord) => number): number =>
      sum(
        open.map(
          (record) => Math.max(0, rounds(record) - record.rounds) * (record.spent / record.rounds || 0),
        ),
      )
    const wanted = open.some((record) => record.rounds === 0)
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
    const record = open.reduce((least, other) => (other.spent < least.spent ? other : least))
    const { job, rounds, spent } = record
    // With a margin, since rounds vary.
    const nextMs = 1.2 * (spent / rounds + (record.status?.extraMs ?? 0))
    const affordable =
      rounds < FEWEST_ROUNDS ||
      (now() + nextMs < deadline && spent + nextMs < eachMs) ||
      overtimeOf(record) > 0
    if (affordable && rounds < job.mostRounds) {
      tell(record)
      const start = now()
      record.status = await job.round(++record.rounds)
      record.spent += now() - start
      if (!record.status.settled) continue
    }
    open.splice(open.indexOf(record), 1)
    const { outcome = 'done', sameCode } = record.status ?? {}
    tell(record, sameCode ? `${outcome}, same code` : outcome)
  }
  return records.flatMap(({ status }) => status ?? [])
}
