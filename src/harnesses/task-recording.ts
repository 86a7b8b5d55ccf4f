import { join } from 'node:path'
import { type HealthSampler, startHealthSampler } from '../../recorders/health.js'
import { createRawRecorder } from '../../recorders/raw.js'
import type { Recorder } from '../../recorders/recorder.js'
import type { RunFinding } from '../analysis/findings/run.js'
import type { Document } from '../ftdc/documents.js'
import { NOTE_KEY } from '../ftdc/metadata.js'
import { createFileWriter } from '../ftdc/storage/file-writer.js'
import type { Writer } from '../ftdc/writer.js'
import type { Note } from '../points/notes.js'
import { systemClock } from '../runtime/clock.js'
import { findingsNote } from './findings-file.js'
import { fileStem } from './names.js'

export interface TaskRecordingOptions {
  /** Fields for the `perfrec` part of the metadata. */
  own?: Document
  health?: boolean
  /** Whether samples overlap, so that their sum is not the time that they took. */
  overlapping?: boolean
  /** The time of day, where the samples were taken earlier. */
  wall?: () => number
}

/** One process's samples of one task, in a file of their own. */
export class TaskRecording {
  readonly name: string
  readonly path: string
  private readonly file: Writer
  private readonly recorder: Recorder
  private readonly health: { file: Writer; sampler: HealthSampler } | undefined
  private measured = 0
  private batched = false

  constructor(
    folder: string,
    name: string,
    { own, health, overlapping, wall = Date.now }: TaskRecordingOptions,
  ) {
    const stem = join(folder, fileStem(name))
    this.name = name
    this.path = `${stem}.ftdc`
    this.file = createFileWriter(this.path, { name, metadata: { perfrec: { ...own, task: true } } })
    // On a clock that runs only while the task does, throughput leaves out hooks, turns and the recording.
    const clock = overlapping ? systemClock : { now: () => this.measured, wall }
    this.recorder = createRawRecorder(this.file, { clock })
    if (health) {
      const file = createFileWriter(`${stem}.health.ftdc`, { name: `${name} (health)` })
      this.health = { file, sampler: startHealthSampler(file) }
    }
  }

  /** Records that so many calls took `elapsed` milliseconds together. */
  add(elapsed: number, calls: number): void {
    const { recorder } = this
    if (calls > 1 && !this.batched) {
      this.batched = true
      this.file.setMetadata({ perfrec: { batched: true } })
    }
    this.measured += elapsed
    recorder.incIterations(calls - 1)
    recorder.incOperations(calls)
    recorder.endIteration(elapsed)
  }

  addNote(note: Note | undefined): void {
    if (note !== undefined) this.file.setMetadata({ [NOTE_KEY]: note })
  }

  /** Stores findings, which `summary` and `compare` repeat. */
  addFindings(findings: RunFinding[]): void {
    if (findings.length > 0) this.addNote(findingsNote(findings))
  }

  fail(cause: string): void {
    this.file.setMetadata({ perfrec: { failure: cause } })
    this.recorder.incError(1)
    this.recorder.setFailed(true)
  }

  close(): void {
    try {
      this.recorder.endTest()
    } finally {
      try {
        this.health?.sampler.stop()
      } finally {
        this.file.close()
        this.health?.file.close()
      }
    }
  }
}
