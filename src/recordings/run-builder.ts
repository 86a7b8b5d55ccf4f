import type { Finding } from '../analysis/findings.js'
import type { Replicate } from '../analysis/measurements.js'
import { mergeMeasurements } from '../analysis/merge.js'
import type { SeriesSummary } from '../analysis/summary/summary.js'
import type { Chunk } from '../ftdc/chunk-decoder.js'
import type { Document } from '../ftdc/documents.js'
import { ownFields } from '../ftdc/metadata.js'
import { type Entry, type ReadOptions, warnerOf } from '../ftdc/reader.js'
import type { IdentifiedBenchmark, Identity } from '../interchange/identity.js'
import { InputError, unreadable } from '../runtime/input-error.js'
import { recordingName } from './read-files.js'
import { Recording } from './recording.js'
import { readFindings } from './runner-notes.js'
import { type Plot, SeriesBuilder } from './series.js'

/** What some files and folders hold. */
export interface Run {
  benchmarks: IdentifiedBenchmark[]
  /** The Go packages whose benchmarks did not run because a unit test failed. */
  failedTests?: IdentifiedBenchmark[]
  series: SeriesSummary[]
  plots: Plot[]
  findings: Finding[]
}

export interface LoadOptions extends ReadOptions {
  /** Also keep timelines and plots. */
  overTime?: boolean
}

/** Sorts the entries of FTDC files, and other tools' results, into benchmarks and series. */
export class RunBuilder {
  hasSamples = false
  /** By benchmark, then by process. */
  private readonly replicates: Map<string, Map<string, Replicate[]>> = new Map()
  private readonly identities: Map<string, Identity | undefined> = new Map()
  private readonly findings: Finding[] = []
  /** The pairs that ran the same code. */
  private readonly sameCode: Set<unknown> = new Set()
  private readonly series: SeriesBuilder
  private readonly options: LoadOptions

  constructor(options: LoadOptions) {
    this.options = options
    this.series = new SeriesBuilder(options.overTime === true)
  }

  addBenchmark({ name, identity, replicates }: IdentifiedBenchmark): void {
    this.hasSamples = true
    this.identities.set(name, identity)
    for (const replicate of replicates) this.addReplicate(name, replicate)
  }

  async addFile(file: string, entries: AsyncIterable<Entry>): Promise<void> {
    let recording: Recording | undefined
    let damaged = false
    const recordingFor = (metadata: Document): Recording => {
      const name = recordingName(file, metadata)
      if (recording?.name === name && recording.hasWriterOf(metadata)) return recording
      const previous = recording
      if (previous !== undefined && previous.holds === 'benchmark') this.addRecording(previous)
      recording = new Recording(file, name, metadata, previous, this.options.overTime === true)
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
      } else if (entry.kind === 'note' && entry.note.kind === 'findings') {
        this.findings.push(...readFindings(entry.note))
        ours = false
      } else if (entry.kind === 'note' && entry.note.kind === 'same-code') {
        this.sameCode.add(String(entry.note.pair))
        ours = false
      } else if (entry.kind === 'note') {
        if (recording !== undefined) this.addNote(file, entry.note, recording)
      } else {
        damaged = true
        if (recording !== undefined) recording.incomplete = true
      }
    }
    // A file of ours without a row is a benchmark that did not get as far as its first iteration.
    const neverIterated = ours && recording?.holds === 'nothing'
    if (recording !== undefined && (recording.holds === 'benchmark' || neverIterated))
      this.addRecording(recording)
  }

  finish(): Run {
    const benchmarks = [...this.replicates].map(([name, processes]) => ({
      name,
      identity: this.identities.get(name),
      replicates: [...processes.values()].map((parts) => ({
        ...parts[0],
        sameCode: this.sameCode.has(parts[0].pair),
        measurements: mergeMeasurements(parts.map(({ measurements }) => measurements)),
      })),
    }))
    return { benchmarks, findings: this.findings, ...this.series.finish() }
  }

  private addChunk(chunk: Chunk, recording: Recording): void {
    this.hasSamples = true
    if (!recording.addChunk(chunk)) this.series.add(recording.name, chunk)
  }

  private addNote(file: string, note: Document, recording: Recording): void {
    try {
      recording.addNote(note)
    } catch (error) {
      if (!(error instanceof InputError)) throw error
      if (this.options.strict) throw unreadable(file, error)
      warnerOf(this.options)(`${file}: skipped a damaged note: ${error.message}`)
      recording.incomplete = true
    }
  }

  private addRecording(recording: Recording): void {
    this.hasSamples ||= recording.holds === 'benchmark' && !recording.incomplete
    this.addReplicate(recording.name, recording.finish())
  }

  private addReplicate(name: string, replicate: Replicate): void {
    const processes = this.replicates.get(name) ?? new Map<string, Replicate[]>()
    this.replicates.set(name, processes)
    processes.set(replicate.process, [...(processes.get(replicate.process) ?? []), replicate])
  }
}
