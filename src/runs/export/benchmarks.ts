import { type Benchmark, coveredTime, meanLatency, mergeMeasurements } from '../../analysis/measurements.js'
import { InputError } from '../../ftdc/input-error.js'
import { encodeHistogram } from '../../points/hdr-encoding.js'
import { SparseHistogram } from '../../points/sparse-histogram.js'
import { median, sum } from '../../statistics/descriptive.js'
import { plural } from '../../text/units.js'

type Warn = (message: string) => void

/** Writers of other tools' formats for benchmark results. */
export const BENCHMARK_FORMATS: Record<string, (benchmarks: Benchmark[], warn: Warn) => string> = {
  'github-action-benchmark': (benchmarks, warn) =>
    json(
      spreads(benchmarks, warn).map(({ name, value, low, high, processes }) => ({
        name,
        unit: 'ns/op',
        value,
        range: processes > 1 ? `± ${Number(((high - low) / 2).toPrecision(3))}` : undefined,
        extra: plural(processes, 'process'),
      })),
    ),

  bencher: (benchmarks, warn) =>
    json(
      Object.fromEntries(
        spreads(benchmarks, warn).map(({ name, value, low, high }) => [
          name,
          { latency: { value, lower_value: low, upper_value: high } },
        ]),
      ),
    ),

  go(benchmarks, warn): string {
    const lines = usable(benchmarks, warn).flatMap(({ name, replicates }) =>
      replicates.flatMap(({ measurements }) => {
        const { n, ops, size, dur } = measurements.totals
        const rate = size > 0 && dur > 0 ? `\t${((Number(size) * 1000) / Number(dur)).toFixed(2)} MB/s` : ''
        const mean = meanLatency(measurements)
        return mean === null
          ? []
          : [`${goName(name)}\t${n || ops}\t${Number(mean.toPrecision(10))} ns/op${rate}\n`]
      }),
    )
    return lines.join('')
  },

  hlog(benchmarks, warn): string {
    const lines = usable(benchmarks, warn).flatMap(({ name, replicates }) => {
      const { latency } = mergeMeasurements(replicates.map(({ measurements }) => measurements))
      if (latency === undefined) {
        warn(`"${name}" has no distribution, and is left out`)
        return []
      }
      const histogram = new SparseHistogram(5)
      for (const [value, count] of latency.entries()) histogram.record(value, count)
      const seconds = sum(replicates.map(({ measurements }) => coveredTime(measurements.spans))) / 1000
      // The maximum is in milliseconds, as Java's writer has it.
      return [
        `Tag=${word(name).replace(/[,;]/g, '_')},0.000,${seconds.toFixed(3)},${(latency.max / 1e6).toFixed(3)},${encodeHistogram(histogram)}\n`,
      ]
    })
    if (lines.length === 0)
      throw new InputError('no benchmark has a distribution; use a raw or histogram recorder')
    return `#[Histogram log format version 1.3]\n"StartTimestamp","Interval_Length","Interval_Max","Interval_Compressed_Histogram"\n${lines.join('')}`
  },
}

function json(value: unknown): string {
  return `${JSON.stringify(value, undefined, 2)}\n`
}

/** These formats cannot say that a figure is not to be trusted, so such a one is left out. */
function usable(benchmarks: Benchmark[], warn: Warn): Benchmark[] {
  const kept = benchmarks.filter(({ name, replicates }) => {
    const all = replicates.map(({ measurements }) => measurements)
    const sound =
      !all.some(({ failed, incomplete }) => failed || incomplete) &&
      all.some((each) => meanLatency(each) !== null)
    if (!sound) warn(`"${name}" failed or is incomplete, and is left out`)
    return sound
  })
  if (kept.length === 0) throw new InputError('there is no benchmark to export in this format')
  return kept
}

/** The median and the range of the processes' means. */
function spreads(
  benchmarks: Benchmark[],
  warn: Warn,
): { name: string; value: number; low: number; high: number; processes: number }[] {
  return usable(benchmarks, warn).map(({ name, replicates }) => {
    const means = replicates
      .flatMap(({ measurements }) => meanLatency(measurements) ?? [])
      .sort((a, b) => a - b)
    return {
      name,
      value: median(means),
      low: means[0],
      high: means[means.length - 1],
      processes: means.length,
    }
  })
}

function word(name: string): string {
  return name.replace(/[\s\p{C}]+/gu, '_')
}

/** Go's tools take a name for a benchmark's only where no small letter follows `Benchmark`. */
function goName(name: string): string {
  const plain = word(name.replaceAll(' > ', '/'))
  return /^Benchmark(?!\p{Ll})/u.test(plain) ? plain : `Benchmark${/^\p{Lu}/u.test(plain) ? '' : '_'}${plain}`
}
