// HdrHistogram's interval log. Each tag is a benchmark.

import { coveredTime, type TimeRange } from '../analysis/measurements.js'
import { mergeMeasurements } from '../analysis/merge.js'
import { Distribution } from '../analysis/summary/distribution.js'
import { decodeHistogram, encodeHistogram } from '../points/hdr-encoding.js'
import { type Bucket, middleOf, SparseHistogram } from '../points/sparse-histogram.js'
import { messageOf } from '../runtime/errors.js'
import { InputError } from '../runtime/input-error.js'
import { sum } from '../statistics/descriptive.js'
import { distinctExportNames, type ExportFormat, usable, word } from './exported.js'
import { emptyReading, type ForeignFormat, linesOf } from './figures.js'

/** The separator before a histogram in base64. Spreadsheets save a log with others than the comma. */
const HISTOGRAM = /([,;\t]) *"?D?HIST[A-Za-z0-9+/]{8}/

interface Interval {
  tag: string
  span: TimeRange
  buckets: Bucket[]
}

export const readHlog: ForeignFormat = (text) => {
  const reading = emptyReading()
  if (!HISTOGRAM.test(text)) return reading
  const tags = new Map<string, { latency: Distribution; total: number; spans: TimeRange[] }>()
  let subject = 'untagged'
  for (const [i, line] of linesOf(text)
    .map((each) => each.trim())
    .entries()) {
    // YCSB writes a log without tags for each kind of operation.
    subject = /^#\[Logging for: ([^\]]+)\]/.exec(line)?.[1] ?? subject
    if (line.startsWith('#') || !(/^"?(tag=|[\d.]+"? *[,;\t])/i.test(line) || HISTOGRAM.test(line))) continue
    try {
      const { tag, span, buckets } = parseInterval(line)
      const entry = tags.get(tag) ?? { latency: new Distribution(), total: 0, spans: [] }
      tags.set(tag, entry)
      for (const bucket of buckets) {
        entry.latency.addBucket(bucket)
        entry.total += middleOf(bucket) * bucket.count
      }
      if (span[1] > span[0]) entry.spans.push(span)
    } catch (error) {
      reading.skipped.push(`line ${i + 1}: ${messageOf(error)}`)
    }
  }
  reading.figures = [...tags].map(([tag, { latency, total, spans }]) => ({
    identity: { tool: 'hlog', label: tag || 'latency', detail: tag ? undefined : subject },
    latency,
    spans,
    iterations: latency.count,
    mean: total / latency.count || 0,
  }))
  return reading
}

/** `Interval_Max` is ignored: writers scale it differently. */
function parseInterval(line: string): Interval {
  const separator = HISTOGRAM.exec(line)?.[1] ?? ','
  const cells = line.split(separator).map((cell) => cell.trim().replace(/^"(.*)"$/, '$1'))
  const tag = /^tag=/i.test(cells[0]) ? (cells.shift() as string).slice(4) : ''
  const [start, length] = cells.slice(0, 2).map((cell) => Number(cell.replace(',', '.') || NaN) * 1000)
  if (cells[3]?.startsWith('DHIST'))
    throw new Error('it is a DoubleHistogram, and only histograms of integers are read')
  if (!Number.isFinite(start + length) || !cells[3]?.startsWith('HIST'))
    throw new Error('it is not start,length,max,histogram')
  const buckets: Bucket[] = []
  decodeHistogram(cells[3], (bucket) => buckets.push(bucket))
  return { tag, span: [start, start + length], buckets }
}

/** A tagged line a benchmark. */
export const writeHlog: ExportFormat = (benchmarks, warn) => {
  const kept = usable(benchmarks, warn).flatMap(({ name, replicates }) => {
    const all = replicates.map(({ measurements }) => measurements)
    const { latency } = mergeMeasurements(all)
    if (latency !== undefined)
      return [{ name, latency, seconds: sum(all.map(({ spans }) => coveredTime(spans))) / 1000 }]
    warn(`"${name}" has no distribution, and is left out`)
    return []
  })
  if (kept.length === 0)
    throw new InputError('no benchmark has a distribution; use a raw or histogram recorder')
  const tags = distinctExportNames(
    kept.map(({ name }) => [name, word(name).replace(/[,;]/g, '_')]),
    warn,
  )
  const lines = kept.map(({ latency, seconds }, i) => {
    const histogram = new SparseHistogram(5)
    for (const [value, count] of latency.entries()) histogram.record(value, count)
    // The maximum is in milliseconds, as Java's writer has it.
    return `Tag=${tags[i]},0.000,${seconds.toFixed(3)},${(latency.max / 1e6).toFixed(3)},${encodeHistogram(histogram)}\n`
  })
  return `#[Histogram log format version 1.3]\n"StartTimestamp","Interval_Length","Interval_Max","Interval_Compressed_Histogram"\n${lines.join('')}`
}
