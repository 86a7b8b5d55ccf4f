import { allocationsOf } from '../../analysis/allocations.js'
import { type Benchmark, coveredTime, meanLatency, mergeMeasurements } from '../../analysis/measurements.js'
import { InputError } from '../../ftdc/input-error.js'
import { encodeHistogram } from '../../points/hdr-encoding.js'
import { SparseHistogram } from '../../points/sparse-histogram.js'
import { median, sum } from '../../statistics/descriptive.js'
import { plural } from '../../text/units.js'

type Warn = (message: string) => void

/** The median and the range of some processes' figures. */
interface Spread {
  value: number
  low: number
  high: number
  processes: number
}

/** Writers of other tools' formats for benchmark results. */
export const BENCHMARK_FORMATS: Record<string, (benchmarks: Benchmark[], warn: Warn) => string> = {
  'github-action-benchmark'(benchmarks, warn): string {
    const entry = (name: string, unit: string, { value, low, high, processes }: Spread): object => ({
      name,
      unit,
      value,
      range: processes > 1 ? `± ${Number(((high - low) / 2).toPrecision(3))}` : undefined,
      extra: plural(processes, 'process'),
    })
    const all = spreads(benchmarks, warn)
    return json([
      ...all.map(({ name, time }) => entry(name, 'ns/op', time)),
      ...all.flatMap(({ name, bytes }) => (bytes ? entry(`${name} (allocated)`, 'B/op', bytes) : [])),
    ])
  },

  bencher(benchmarks, warn): string {
    const measure = ({ value, low, high }: Spread): object => ({ value, lower_value: low, upper_value: high })
    return json(
      Object.fromEntries(
        spreads(benchmarks, warn).map(({ name, time, bytes }) => [
          name,
          { latency: measure(time), allocated: bytes && measure(bytes) },
        ]),
      ),
    )
  },

  go(benchmarks, warn): string {
    const lines = usable(benchmarks, warn).flatMap(({ name, replicates }) =>
      replicates.flatMap(({ measurements, allocated }) => {
        const { n, ops, size, dur } = measurements.totals
        const rate = size > 0 && dur > 0 ? `\t${((Number(size) * 1000) / Number(dur)).toFixed(2)} MB/s` : ''
        const bytes = allocated === undefined ? '' : `\t${allocated} B/op`
        const mean = meanLatency(measurements)
        return mean === null
          ? []
          : [`${goName(name)}\t${n || ops}\t${Number(mean.toPrecision(10))} ns/op${rate}${bytes}\n`]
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

/** Of the processes' mean times, and of their bytes allocated a call. */
function spreads(benchmarks: Benchmark[], warn: Warn): { name: string; time: Spread; bytes?: Spread }[] {
  return usable(benchmarks, warn).map(({ name, replicates }) => {
    const bytes = allocationsOf(replicates)
    return {
      name,
      time: spreadOf(replicates.flatMap(({ measurements }) => meanLatency(measurements) ?? [])),
      bytes: bytes.length === 0 ? undefined : spreadOf(bytes),
    }
  })
}

function spreadOf(values: number[]): Spread {
  const sorted = values.toSorted((a, b) => a - b)
  return { value: median(sorted), low: sorted[0], high: sorted[sorted.length - 1], processes: sorted.length }
}

function word(name: string): string {
  return name.replace(/[\s\p{C}]+/gu, '_')
}

/** Go's tools take a name for a benchmark's only where no small letter follows `Benchmark`. */
function goName(name: string): string {
  const plain = word(name.replaceAll(' > ', '/'))
  return /^Benchmark(?!\p{Ll})/u.test(plain) ? plain : `Benchmark${/^\p{Lu}/u.test(plain) ? '' : '_'}${plain}`
}
