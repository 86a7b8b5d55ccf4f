/** Fewer processes than this show nothing of their spread, so they run whatever the budget. */
export const FEWEST_ROUNDS = 3

/** A benchmark that is measured a round at a time. */
export interface Job {
  name: string
  mostRounds: number
  /** Runs the round of this number, from 1. It returns a verdict once more rounds are of no use. */
  round(number: number): Promise<string | undefined>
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

interface Account {
  job: Job
  rounds: number
  spent: number
}

/** Spends the time up to `deadline` on the jobs that are still open, the one that has had least first. */
export async function schedule(
  jobs: Job[],
  deadline: number,
  now: () => number,
  report: (progress: Progress) => void,
): Promise<void> {
  const open: Account[] = jobs.map((job) => ({ job, rounds: 0, spent: 0 }))
  const tell = ({ job, rounds }: Account, outcome?: string): void => {
    const timeFor = (rounds: (account: Account) => number): number =>
      open.reduce(
        (sum, account) =>
          sum + Math.max(0, rounds(account) - account.rounds) * (account.spent / account.rounds || 0),
        0,
      )
    const wanted = open.some((account) => account.rounds === 0)
      ? Infinity
      : timeFor(({ job }) => job.mostRounds)
    const leftMs = Math.min(
      wanted,
      Math.max(
        deadline - now(),
        timeFor(() => FEWEST_ROUNDS),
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
    const affordable = rounds < FEWEST_ROUNDS || now() + (1.5 * spent) / rounds < deadline
    let outcome: string | undefined = 'done'
    if (affordable && rounds < job.mostRounds) {
      tell(account)
      const start = now()
      outcome = await job.round(++account.rounds)
      account.spent += now() - start
    }
    if (outcome === undefined) continue
    open.splice(open.indexOf(account), 1)
    tell(account, outcome)
  }
}
