// What a run of `perfrec run` stores of itself, so that a comparison of its files judges and advises as it did.
import { sum } from '../statistics/descriptive.js'

export interface RunRecord {
  /** The milliseconds that it was allowed, or that it took if those were more. */
  budgetMs: number
  /** The limit that `--processes` gave. */
  processes?: number
  /** Its number, from 1, and how many compared benchmarks each shard of the suite has. */
  shard?: { index: number; sizes: number[] }
  /** The benchmarks that its filter or its shard left out. */
  omitted?: string[]
}

/** How many compared benchmarks belong to shards of the same suite that are not among these runs. */
export function comparedElsewhere(records: RunRecord[]): number {
  const shards = records.flatMap(({ shard }) => shard ?? [])
  const present = new Set(shards.map(({ index }) => index))
  return sum(shards.at(0)?.sizes.filter((_, i) => !present.has(i + 1)) ?? [])
}
