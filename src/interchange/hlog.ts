import { Distribution } from '../analysis/distribution.js'
import type { Span } from '../analysis/measurements.js'
import { InputError } from '../ftdc/input-error.js'
import { decodeHistogram } from '../points/hdr-encoding.js'
import { middleOf } from '../points/sparse-histogram.js'
import { messageOf } from '../text/errors.js'
import { type ForeignFormat, linesOf, NO_REPLICATES } from './figures.js'

/** An HdrHistogram log. Each tag is a benchmark. `Interval_Max` is ignored: writers scale it differently. */
export const readHlog: ForeignFormat = (text, file, warn) => {
  if (!/[,;\t]\s*"?HIST[A-Za-z0-9+/]{8}/.test(text)) return undefined
  const tags = new Map<string, { latency: Distribution; sum: number; spans: Span[] }>()
  for (const [i, line] of linesOf(text).entries()) {
    const separator = /([,;\t])\s*"?[^,;\t]+[,;\t]*$/.exec(line)?.[1] ?? ','
    const cells = line.split(separator).map((cell) => cell.trim().replace(/^"(.*)"$/, '$1'))
    const tag = /^tag=/i.test(cells[0]) ? cells.shift()?.slice(4) : undefined
    const [start, length] = cells.map((cell) => Number(cell.replace(',', '.') || NaN) * 1000)
    if (line.startsWith('#') || (tag === undefined && Number.isNaN(start) && !/HIST\w{8}/.test(line)))
      continue
    const name = tag || 'latency'
    const entry = tags.get(name) ?? { latency: new Distribution(), sum: 0, spans: [] }
    tags.set(name, entry)
    try {
      if (Number.isNaN(start + length) || !cells[3]?.startsWith('HIST'))
        throw new Error('it is not start,length,max,histogram')
      decodeHistogram(cells[3], (bucket) => {
        entry.latency.addBucket(bucket)
        entry.sum += middleOf(bucket) * bucket.count
      })
    } catch (error) {
      throw new InputError(`${file}: line ${i + 1}: ${messageOf(error)}`, { cause: error })
    }
    if (length > 0) entry.spans.push([start, start + length])
  }
  warn(`an HdrHistogram log names no unit, so its values are taken as nanoseconds. It ${NO_REPLICATES}`)
  return [...tags].map(([name, { latency, sum, spans }]) => ({
    name,
    latency,
    spans,
    iterations: latency.count,
    mean: sum / latency.count || 0,
  }))
}
