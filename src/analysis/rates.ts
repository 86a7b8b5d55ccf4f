import { sum } from '../statistics/descriptive.js'
import { coveredTime, type Replicate } from './measurements.js'

/** Counts a second of wall time. A rate is null where no count and time cover the same stretch. */
export type Throughput = Record<'iterations' | 'operations' | 'size' | 'errors', number | null>

/** In milliseconds. Replicates are repeats, so their times add up even where they ran at once. */
export function wallTimeOf(replicates: Replicate[]): number {
  return sum(replicates.map(({ measurements }) => coveredTime(measurements.spans)))
}

export function throughputOf(replicates: Replicate[]): Throughput {
  const seconds = wallTimeOf(replicates) / 1000
  const [iterations, operations, size, errors] = (['n', 'ops', 'size', 'errors'] as const).map((counter) =>
    seconds > 0
      ? sum(replicates.map(({ measurements }) => Number(measurements.totals[counter]))) / seconds
      : null,
  )
  return { iterations, operations, size, errors }
}
