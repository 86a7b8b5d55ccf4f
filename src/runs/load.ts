import { Envelope } from '../analysis/envelope.js'
import { type Benchmark, mergeMeasurements, type Replicate } from '../analysis/measurements.js'
import type { SeriesSummary } from '../analysis/summary.js'
import type { Chunk } from '../ftdc/chunk-decoder.js'
import type { Document } from '../ftdc/documents.js'
import { InputError, unreadable } from '../ftdc/input-error.js'
import { ownFields } from '../ftdc/metadata.js'
import { type Entry, type ReadOptions, warnerOf } from '../ftdc/reader.js'
import { wholeOf } from '../ftdc/storage/parts.js'
import { findFiles, hasSides } from './find-files.js'
import { toReplicate } from './foreign/figures.js'
import { readForeign } from './foreign/read.js'
import { FileReader, nameOf, timesOf } from './read-files.js'
import { Recording } from './recording.js'

/** What some files and folders hold. */
export interface Run {
  benchmarks: Benchmark[]
  series: SeriesSummary[]
  plots: Plot[]
}

/** What one process wrote of a series, over time. */
export interface Plot {
  name: string
  process: string
  envelope: Envelope
}

export interface LoadOptions extends ReadOptions {
  /** Also keep timelines and plots. */
  overTime?: boolean
}

/** Reads files and folders as one run. It throws an `InputError` where they hold no sample at all. */
export async function loadRun(paths: string[], options: LoadOptions): Promise<Run> {
  const warnings: string[] = []
  const reader = new FileReader({ ...options, onWarning: (message) => warnings.push(message) })
  const run = new RunBuilder(options.overTime === true)
  const wholes = new Map<string, string[]>()
  for (const part of await findFiles(paths))
    wholes.set(wholeOf(part), [...(wholes.get(wholeOf(part)) ?? []), part])
  for (const [file, parts] of wholes) {
    const figures = paths.includes(file)
      ? await readForeign(file, (message) => warnings.push(message))
      : undefined
    if (figures === undefined) await run.addFile(file, reader.entries(parts))
    else
      for (const [i, each] of figures.entries())
        run.addReplicate(each.name, toReplicate(each, `${file}:${i}`))
    run.hasSamples ||= figures !== undefined
  }
  for (const path of paths.filter(hasSides))
    warnings.push(`${path} has a base and a head, which are pooled here; name one of the two`)
  if (!run.hasSamples) throw new InputError(warnings[0] ?? `${paths.join(', ')}: no samples were recorded`)
  warnings.forEach((message) => void warnerOf(options)(message))
  return run.finish()
}

class RunBuilder {
  hasSamples = false
  /** By benchmark, then by process. */
  private readonly replicates: Map<string, Map<string, Replicate[]>> = new Map()
  private readonly series: Map<string, { samples: number; start: number; end: number; paths: Set<string> }> =
    new Map()

  private readonly plots: Map<string, Plot> | undefined

  constructor(overTime: boolean) {
    this.plots = overTime ? new Map() : undefined
  }

  async addFile(file: string, entries: AsyncIterable<Entry>): Promise<void> {
    let recording: Recording | undefined
    let damaged = false
    const recordingFor = (metadata: Document): Recording => {
      const name = nameOf(file, metadata)
      if (recording?.name === name && recording.hasWriterOf(metadata)) return recording
      const previous = recording
      if (previous !== undefined && previous.holds === 'benchmark') this.addRecording(previous)
      recording = new Recording(file, name, metadata, previous, this.plots !== undefined)
      recording.incomplete = damaged && previous?.holds !== 'benchmark'
      return recording
    }
    let ours = false
    for await (const entry of entries) {
      if (entry.kind === 'chunk') {
        this.addChunk(entry.chunk, recordingFor(entry.chunk.metadata))
      } else if (entry.kind === 'metadata') {
        ours = ownFields(entry.metadata) !== undefined
        recordingFor(entry.metadata).addMetadata(entry.metadata)
      } else if (entry.kind === 'note') {
        try {
          recording?.addNote(entry.note)
        } catch (error) {
          throw error instanceof InputError ? unreadable(file, error) : error
        }
      } else {
        damaged = true
        if (recording !== undefined) recording.incomplete = true
      }
    }
    // A file of ours without a row is a benchmark that did not get as far as its first iteration.
    const stillborn = ours && recording?.holds === 'nothing'
    if (recording !== undefined && (recording.holds === 'benchmark' || stillborn))
      this.addRecording(recording)
  }

  finish(): Run {
    const benchmarks = [...this.replicates].map(([name, processes]) => ({
      name,
      replicates: [...processes.values()].map((parts) => ({
        ...parts[0],
        measurements: mergeMeasurements(parts.map(({ measurements }) => measurements)),
      })),
    }))
    const series = [...this.series].map(([name, { samples, start, end, paths }]) => {
      return { name, samples, start: new Date(start), end: new Date(end), metrics: [...paths] }
    })
    return { benchmarks, series, plots: [...(this.plots?.values() ?? [])] }
  }

  private addChunk(chunk: Chunk, recording: Recording): void {
    this.hasSamples = true
    if (recording.addChunk(chunk)) return
    const times = timesOf(chunk)
    const series = this.series.get(recording.name) ?? {
      samples: 0,
      start: times[0],
      end: times[0],
      paths: new Set(),
    }
    this.series.set(recording.name, series)
    series.samples += chunk.sampleCount
    series.start = times.reduce((a, b) => Math.min(a, b), series.start)
    series.end = times.reduce((a, b) => Math.max(a, b), series.end)
    for (const { path } of chunk.metrics) series.paths.add(path)
    if (this.plots === undefined) return
    // A server's files are one series, though each counts as a process.
    const process = ownFields(chunk.metadata) === undefined ? '' : recording.process
    const plot = this.plots.get(process + recording.name) ?? {
      name: recording.name,
      process,
      envelope: new Envelope(),
    }
    this.plots.set(process + recording.name, plot)
    plot.envelope.add(times, chunk.metrics)
  }

  private addRecording(recording: Recording): void {
    this.hasSamples ||= recording.holds === 'benchmark' && !recording.incomplete
    this.addReplicate(recording.name, recording.finish())
  }

  addReplicate(name: string, replicate: Replicate): void {
    const processes = this.replicates.get(name) ?? new Map<string, Replicate[]>()
    this.replicates.set(name, processes)
    processes.set(replicate.process, [...(processes.get(replicate.process) ?? []), replicate])
  }
}
