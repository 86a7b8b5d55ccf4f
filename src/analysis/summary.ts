import { NS_PER_MS } from '../points/duration.js'
import { addExactly, type Int64 } from '../points/int64.js'
import { allocatedBy } from './allocations.js'
import {
  type Benchmark,
  coveredTime,
  type Environment,
  latencyAt,
  type Measurements,
  meanLatency,
  mergeMeasurements,
  percentileOf,
} from './measurements.js'
import { type PhaseSummary, summarizePhases } from './phases.js'
import { type Usage, usageOf } from './usage.js'

/** Nanoseconds an iteration. What a recording cannot give is null. */
export type Latency = Record<'mean' | 'min' | 'p50' | 'p90' | 'p99' | 'p999' | 'max', number | null>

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

/** One benchmark, over all its replicates. Times are nanoseconds. */
export interface BenchmarkSummary extends Usage {
  name: string
  /** How many processes recorded it. */
  processes: number
  iterations: number
  operations: Int64
  size: Int64
  errors: number
  failed: boolean
  /** Why it failed, where that is known. */
  failure: string | null
  /** Whether a part of a recording is missing. */
  incomplete: boolean
  /** Whether its oldest parts were deleted to stay under a cap. Running totals still count them. */
  trimmed: boolean
  /** Whether calls were timed in batches, being faster than the clock. There are no percentiles then. */
  batched: boolean
  /** Whether the percentiles are corrected for coordinated omission. The mean never is. */
  corrected: boolean
  latency: Latency
  /** Bytes allocated a call: the median over the processes. Null where they were not counted. */
  allocated: number | null
  /** The time in operations. */
  duration: Int64
  /** The time from begin to end. */
  total: Int64
  /** `total` less `duration`; null where the durations given exceed the time that passed. */
  overhead: Int64 | null
  wallTime: number
  /** A second of wall time. */
  throughput: Record<'iterations' | 'operations' | 'size' | 'errors', number | null>
  workers: { min: number; max: number } | null
  rollups: Rollups
  /** Longest first. */
  phases: PhaseSummary[]
  /** The distinct places where it was recorded. */
  environments: Environment[]
}

/** FTDC data that is no benchmark: a server's diagnostics, or Custom points. */
export interface SeriesSummary {
  name: string
  samples: number
  start: Date
  end: Date
  /** The path of every metric that any of its chunks has. */
  metrics: string[]
}

export interface Summary {
  benchmarks: BenchmarkSummary[]
  series: SeriesSummary[]
}

export function summarizeBenchmark({ name, replicates }: Benchmark): BenchmarkSummary {
  const all = mergeMeasurements(replicates.map(({ measurements }) => measurements))
  const { n, ops, size, errors, dur, total } = all.totals
  // Replicates are repeats, so their times add up even where they ran at once.
  const wallMs = replicates.reduce((sum, { measurements }) => sum + coveredTime(measurements.spans), 0)
  const rate = (count: Int64): number | null => quotient(Number(count) * 1000, wallMs)
  const throughput = { iterations: rate(n), operations: rate(ops), size: rate(size), errors: rate(errors) }
  const at = (percent: number): number | null => latencyAt(all, percent)
  const environments = new Map(
    replicates.map(({ environment }) => [JSON.stringify(environment), environment]),
  )
  return {
    name,
    processes: replicates.length,
    iterations: Number(n),
    operations: ops,
    size,
    errors: Number(errors),
    failed: all.failed,
    failure: all.failure ?? null,
    incomplete: all.incomplete,
    trimmed: all.trimmed === true,
    batched: all.batched,
    corrected: all.corrected,
    latency: {
      mean: meanLatency(all),
      min: at(0),
      p50: at(50),
      p90: at(90),
      p99: at(99),
      p999: at(99.9),
      max: at(100),
    },
    allocated: allocatedBy(replicates),
    duration: dur,
    total,
    overhead: total < dur ? null : addExactly(total, -dur),
    wallTime: Math.round(wallMs * NS_PER_MS),
    throughput,
    workers: all.workers === undefined ? null : { min: all.workers[0], max: all.workers[1] },
    rollups: rollUp(all, throughput),
    phases: summarizePhases(all),
    environments: [...environments.values()],
    ...usageOf(replicates),
  }
}

function rollUp(
  { totals, workers, rowDurations }: Measurements,
  rates: BenchmarkSummary['throughput'],
): Rollups {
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
