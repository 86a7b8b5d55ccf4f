// The flags that give a run more time than it had.
import type { RunRecord } from '../../analysis/run-records.js'

/** What a benchmark adds to the default budget of a comparison, for runs that did not store theirs. */
const DEFAULT_SHARE_MS = 20_000

/** What the advice on a run's time goes by. */
export interface TimeSpent {
  records: RunRecord[]
  benchmarks: number
  /** About how many times as many pairs would settle the verdicts. */
  shortfall: number
}

/** `--budget` with a time of at least `leastMs` for each benchmark, and at least twice what the run had. */
export function higherBudget({ records, benchmarks, shortfall }: TimeSpent, leastMs: number = 0): string {
  const hadMs = Math.max(0, ...records.map(({ budgetMs }) => budgetMs)) || DEFAULT_SHARE_MS * benchmarks
  const seconds = Math.max(hadMs * Math.max(2, shortfall), leastMs * benchmarks) / 1000
  return `--budget ${seconds < 60 ? `${10 * Math.ceil(seconds / 10)}s` : `${Math.ceil(seconds / 60)}m`}`
}

/** How to get `needed` pairs of a benchmark that has fewer. */
export function wayToMorePairs(spent: TimeSpent, needed: number): string {
  const isCapped = spent.records.some(({ processes = Infinity }) => processes < needed)
  return `${isCapped ? 'leave out --processes, and ' : ''}allow more time, as with ${higherBudget(spent)}`
}
