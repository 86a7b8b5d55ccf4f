import type { Statistics } from 'tinybench'

/** A value, and how many samples have it. */
type Count = [value: number, count: number]

export interface RunStatistics {
  latency: Statistics
  throughput: Statistics
  period: number
  totalTime: number
}

const PS_PER_MS = 1e9

/** The normal distribution's 97.5th percentile. */
const Z = 1.959963984540054

/** Samples as counts of their values, to the picosecond. A clock gives few values, however many the samples. */
export class SampleCounts {
  private readonly counts: Map<number, number> = new Map()

  add(sampleMs: number): void {
    const key = Math.round(sampleMs * PS_PER_MS)
    this.counts.set(key, (this.counts.get(key) ?? 0) + 1)
  }

  /** By tinybench's definitions. It needs thousands of samples, for the sake of `critical`. */
  statistics(): RunStatistics {
    const times = Array.from(this.counts, ([key, count]): Count => [key / PS_PER_MS, count])
    const latency = describe(times)
    const rateOf = (ms: number): number => (latency.mean === 0 ? 0 : 1000 / (ms || latency.mean))
    return {
      latency,
      throughput: describe(times.map(([ms, count]) => [rateOf(ms), count])),
      period: latency.mean,
      totalTime: latency.mean * latency.samplesCount,
    }
  }
}

function describe(counts: Count[]): Statistics {
  const total = (of: (value: number) => number): number =>
    counts.reduce((sum, [value, count]) => sum + of(value) * count, 0)
  const n = total(() => 1)
  const df = n - 1
  const mean = total((value) => value) / n
  const variance = total((value) => (value - mean) ** 2) / df
  const sem = Math.sqrt(variance / n)
  // Fisher's expansion of Student's t.
  const critical = Z + (Z ** 3 + Z) / (4 * df) + (5 * Z ** 5 + 16 * Z ** 3 + 3 * Z) / (96 * df ** 2)
  const at = quantiles(counts, n)
  const p50 = at(0.5)
  const deviations = counts.map(([value, count]): Count => [Math.abs(value - p50), count])
  return {
    aad: total((value) => Math.abs(value - mean)) / n,
    critical,
    df,
    mad: quantiles(deviations, n)(0.5),
    max: at(1),
    mean,
    min: at(0),
    moe: sem * critical,
    p50,
    p75: at(0.75),
    p99: at(0.99),
    p995: at(0.995),
    p999: at(0.999),
    rme: mean === 0 ? Infinity : (100 * sem * critical) / mean,
    samples: undefined,
    samplesCount: n,
    sd: Math.sqrt(variance),
    sem,
    variance,
  }
}

/** Interpolates between the two nearest ranks. */
function quantiles(counts: Count[], n: number): (share: number) => number {
  const sorted = counts.toSorted((a, b) => a[0] - b[0])
  const ranked = (rank: number): number => {
    let i = 0
    for (let seen = sorted[0][1]; seen <= rank; seen += sorted[i][1]) i++
    return sorted[i][0]
  }
  return (share) => {
    const rank = (n - 1) * share
    const below = ranked(Math.floor(rank))
    return below + (rank % 1) * (ranked(Math.ceil(rank)) - below)
  }
}
