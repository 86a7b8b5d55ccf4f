import { sum } from '../../statistics/descriptive.js'
import { type Counts, coveredTime, type Replicate, rateBasisOf } from '../measurements.js'

/** Counts a second of wall time. A rate is null where no count and time cover the same stretch. */
export type Throughput = Record<'iterations' | 'operations' | 'size' | 'errors', number | null>

/** In milliseconds. Replicates are repeats, so their times add up even where they ran at once. */
export function wallTimeOf(replicates: Replicate[]): number {
  return sum(replicates.map(({ measurements }) => coveredTime(measurements.spans)))
}

export function throughputOf(replicates: Replicate[]): Throughput {
  const given = replicates.map(({ measurements }) => rateBasisOf(measurements))
  const bases = given.every((basis) => basis !== null) ? given : []
  const milliseconds = sum(bases.map(({ spans }) => coveredTime(spans)))
  const rate = (counter: keyof Counts): number | null =>
    milliseconds > 0 ? (sum(bases.map(({ counts }) => counts[counter])) * 1000) / milliseconds : null
  return { iterations: rate('n'), operations: rate('ops'), size: rate('size'), errors: rate('errors') }
}
