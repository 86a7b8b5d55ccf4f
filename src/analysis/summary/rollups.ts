import { addExactly, type Int64 } from '../../ftdc/int64.js'
import { NS_PER_MS } from '../../runtime/duration.js'
import { sum } from '../../statistics/descriptive.js'
import { type Benchmark, coveredTime, type Measurements } from '../measurements.js'
import { mergeMeasurements } from '../merge.js'
import { Distribution } from './distribution.js'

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

/**
 * The values are those of MongoDB's ftdc-tools, or null where it would make one up. Cedar differs from it in
 * one thing: its time starts earlier, by the first row's duration.
 */
export function rollUp({ replicates }: Benchmark): Rollups {
  const parts = replicates.map(({ measurements }) => measurements)
  const all = mergeMeasurements(parts)
  const { totals, workers } = all
  const times = parts.map(rowTime)
  // Totals that count deleted rows, or leave some out, or took no time, do not belong to that time.
  const rated = !all.sampled && !all.trimmed && times.every((time) => time > 0)
  const rate = (count: Int64): number | null => (rated ? quotient(count, sum(times) / 1000) : null)
  const durations = everyRowDuration(all)
  const at = (percent: number): number | null =>
    durations.count === 0 ? null : durations.interpolatedPercentile(percent)
  return {
    AverageLatency: all.untimed ? null : quotient(totals.dur, totals.ops),
    AverageSize: quotient(totals.size, totals.ops),
    OperationThroughput: rate(totals.ops),
    SizeThroughput: rate(totals.size),
    DocumentThroughput: rate(totals.n),
    ErrorRate: rate(totals.errors),
    OverheadTotal: addExactly(totals.total, -totals.dur),
    DurationTotal: Math.round(sum(times) * NS_PER_MS),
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

/** The milliseconds from the first row to the last. Another tool's figures have no rows, but a time of their own. */
function rowTime({ rowSpans, spans }: Measurements): number {
  return coveredTime(rowSpans?.length ? rowSpans : spans)
}

/** MongoDB counts a row that adds nothing, such as Go's repeated last one, as a duration of zero. */
function everyRowDuration({ rowDurations, emptyRows }: Measurements): Distribution {
  if (!emptyRows) return rowDurations
  const durations = new Distribution().merge(rowDurations)
  durations.add(0, emptyRows)
  return durations
}

function quotient(a: Int64, b: Int64): number | null {
  return b > 0 ? Number(a) / Number(b) : null
}
