import { addExactly, type Int64 } from '../points/int64.js'
import { type Benchmark, mergeMeasurements, percentileOf } from './measurements.js'
import { throughputOf } from './rates.js'

/** MongoDB's rollups, under its names. Times are nanoseconds and rates are a second. */
export type Rollups = Record<
  | `Average${'Latency' | 'Size'}`
  | `${'Operation' | 'Size' | 'Document'}Throughput`
  | 'ErrorRate'
  | `${'Overhead' | 'Duration' | 'Operations' | 'Size' | 'Errors' | 'Documents'}Total`
  | `${'Workers' | 'Latency'}${'Min' | 'Max'}`
  | `Latency${50 | 80 | 90 | 95 | 99}thPercentile`,
  Int64 | null
>

export function rollUp({ replicates }: Benchmark): Rollups {
  const { totals, workers, rowDurations } = mergeMeasurements(
    replicates.map(({ measurements }) => measurements),
  )
  const rates = throughputOf(replicates)
  const at = (percent: number): number | null => percentileOf(rowDurations, percent)
  return {
    AverageLatency: quotient(totals.dur, totals.ops),
    AverageSize: quotient(totals.size, totals.ops),
    OperationThroughput: rates.operations,
    SizeThroughput: rates.size,
    DocumentThroughput: rates.iterations,
    ErrorRate: rates.errors,
    OverheadTotal: addExactly(totals.total, -totals.dur),
    DurationTotal: totals.dur,
    OperationsTotal: totals.ops,
    SizeTotal: totals.size,
    ErrorsTotal: totals.errors,
    DocumentsTotal: totals.n,
    WorkersMin: workers?.[0] ?? null,
    WorkersMax: workers?.[1] ?? null,
    LatencyMin: at(0),
    LatencyMax: at(100),
    Latency50thPercentile: at(50),
    Latency80thPercentile: at(80),
    Latency90thPercentile: at(90),
    Latency95thPercentile: at(95),
    Latency99thPercentile: at(99),
  }
}

function quotient(a: Int64, b: Int64): number | null {
  return b > 0 ? Number(a) / Number(b) : null
}
