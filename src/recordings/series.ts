import { Envelope } from '../analysis/summary/envelope.js'
import type { SeriesSummary } from '../analysis/summary/summary.js'
import type { Chunk } from '../ftdc/chunk-decoder.js'
import { ownFields } from '../ftdc/metadata.js'
import { timesOf } from './read-files.js'

/** What one process wrote of a series, over time. */
export interface Plot {
  name: string
  process: string
  envelope: Envelope
}

interface Extent {
  samples: number
  start: number
  end: number
  paths: Set<string>
}

/** Gathers the chunks that are no benchmark's, by name. */
export class SeriesBuilder {
  private readonly extents: Map<string, Extent> = new Map()
  private readonly plots: Map<string, Plot> | undefined

  constructor(overTime: boolean) {
    this.plots = overTime ? new Map() : undefined
  }

  add(name: string, chunk: Chunk): void {
    const times = timesOf(chunk)
    const extent = this.extents.get(name) ?? { samples: 0, start: times[0], end: times[0], paths: new Set() }
    this.extents.set(name, extent)
    extent.samples += chunk.sampleCount
    extent.start = times.reduce((a, b) => Math.min(a, b), extent.start)
    extent.end = times.reduce((a, b) => Math.max(a, b), extent.end)
    for (const { path } of chunk.metrics) extent.paths.add(path)
    if (this.plots === undefined) return
    // A server's files name no process, and so make one plot.
    const process = String(ownFields(chunk.metadata)?.process ?? '')
    const plot = this.plots.get(process + name) ?? { name, process, envelope: new Envelope() }
    this.plots.set(process + name, plot)
    plot.envelope.add(times, chunk.metrics)
  }

  finish(): { series: SeriesSummary[]; plots: Plot[] } {
    const series = [...this.extents].map(([name, { samples, start, end, paths }]) => {
      return { name, samples, start: new Date(start), end: new Date(end), metrics: [...paths] }
    })
    return { series, plots: [...(this.plots?.values() ?? [])] }
  }
}
