import type { RunFinding } from '../../../analysis/findings/run.js'
import { messageOf } from '../../../runtime/errors.js'
import { median, sum } from '../../../statistics/descriptive.js'
import { batchFor } from '../../batching.js'
import { ClockFloor } from '../../clock-floor.js'
import { TaskRecording } from '../../task-recording.js'
import { countReads, getterFindings } from './getters.js'
import { addToJournal } from './journal.js'

type Outcome = { samples?: number[]; error?: unknown }

/** The parts of tinybench 2's Task that are used. `loop` gives the samples before they are sorted. */
interface OldTask extends EventTarget {
  opts: { beforeEach?: () => void; afterEach?: () => void }
  loop(time: number, iterations: number): Promise<Outcome>
  warmup(): Promise<void>
  run(): Promise<unknown>
  setResult(result: { error: unknown }): void
}

export type OldTaskClass = new () => OldTask

/** A benchmark's full name, and its file. */
export interface BenchmarkLocation {
  name: string
  filepath: string
}

/** Reads are counted in so many calls of the warm-up, and the least counts: a first call may set things up. */
const COUNTED_CALLS = 3

/** Fewer samples than this are kept apart however short they are, as the drop-in Bench keeps them. */
const FEWEST_SUMMED = 1024

/** tinybench 2's Task, which also records. `next` tells each new task which benchmark it is. */
export function recordingTask(Task: OldTaskClass, next: () => BenchmarkLocation): OldTaskClass {
  return class extends Task {
    readonly #place: BenchmarkLocation = next()
    readonly #reads: number[] = []
    #measuring = false
    #recording: TaskRecording | undefined
    #findings: RunFinding[] = []
    #stored = false

    override async warmup(): Promise<void> {
      const { opts } = this
      let stop: (() => number) | undefined
      const afterEach = (): void => {
        if (stop !== undefined) this.#reads.push(stop())
        stop = undefined
        if (this.#reads.length === COUNTED_CALLS) this.opts = opts
      }
      const beforeEach = (): void => {
        stop ??= countReads()
      }
      // Vitest gives its tasks no hooks of their own.
      this.opts = { ...opts, beforeEach, afterEach }
      try {
        await super.warmup()
      } catch (error) {
        this.#close({ error })
        throw error
      } finally {
        stop?.()
        this.opts = opts
      }
    }

    override async run(): Promise<unknown> {
      this.#measuring = true
      try {
        await super.run()
        this.#close()
      } catch (error) {
        // Vitest would wait for ever for a run that rejects, so it is told as if the function had thrown.
        this.setResult({ error })
        this.dispatchEvent(Object.assign(new Event('error'), { task: this }))
        try {
          this.#close({ error })
        } catch {
          // The folder cannot be written, which the reporter finds too, and says.
        }
      }
      return this
    }

    override async loop(time: number, iterations: number): Promise<Outcome> {
      const began = Date.now()
      const outcome = await super.loop(time, iterations)
      if ('error' in outcome) this.#close({ error: outcome.error })
      else if (this.#measuring) this.#record(outcome.samples ?? [], began)
      return outcome
    }

    /** The recording stays open, since the teardown may yet fail it. */
    #record(samples: number[], began: number): void {
      const { name, filepath } = this.#place
      let at = began
      const recording = new TaskRecording(folder(), name, { wall: () => at })
      this.#recording = recording
      // Percentiles of such short calls would be the clock's, so only their sums are stored.
      const batch = samples.length < FEWEST_SUMMED ? 1 : batchFor(sum(samples) / samples.length)
      for (let i = 0; i < samples.length; i += batch) {
        const calls = Math.min(batch, samples.length - i)
        let elapsed = 0
        for (let call = 0; call < calls; call++) elapsed += samples[i + call]
        at += elapsed
        recording.add(elapsed, calls)
      }
      const floor = new ClockFloor()
      for (const sample of samples) floor.observe(sample)
      const reads = this.#reads.length === 0 ? 0 : Math.min(...this.#reads)
      const typical = median(samples.slice(-1000))
      this.#findings = [...floor.findingsFor(name), ...getterFindings(name, filepath, reads, typical)]
    }

    #close(failure?: { error: unknown }): void {
      if (this.#stored) return
      this.#stored = true
      const { name } = this.#place
      const error = failure && messageOf(failure.error)
      const recording = this.#recording ?? new TaskRecording(folder(), name, {})
      if (error !== undefined) recording.fail(`threw: ${error}`)
      recording.addFindings(this.#findings)
      recording.close()
      addToJournal({ name, error, findings: this.#findings })
    }
  }
}

function folder(): string {
  return process.env.PERFREC_VITEST_OUT as string
}
