import { performance } from 'node:perf_hooks'
import { compileLoop, type Loop } from '../../harnesses/batching.js'
import type { Callable, Meter, SelfTimed, Stage, Subject } from '../../harnesses/host.js'
import type { Steps } from '../../harnesses/steps.js'
import { PhaseTotals, TASK_PHASES, type WithTaskPhases } from '../../points/phase-totals.js'
import { isThenable } from '../../runtime/thenables.js'
import type { Quota, Turn } from '../protocol.js'
import { followDelay, lostWithin } from './thread-times.js'

const shared = globalThis as WithTaskPhases

/** The samples that there is room for at first. */
const FIRST_ROOM = 4096

/** Times one task's calls, between its `beforeEach` and `afterEach`. */
export class Sampler {
  /** Whether the task gives its own durations. */
  overridden = false
  awaited: boolean
  readonly phases: PhaseTotals = new PhaseTotals()
  readonly subject: Subject
  loop: Loop | undefined
  /** Gets the result of each sample's last call, after the clock has stopped and before `afterEach`. */
  onResult: ((result: unknown) => void) | undefined
  private kept: Float64Array = new Float64Array(FIRST_ROOM)
  private count = 0

  constructor(subject: Subject) {
    this.subject = subject
    this.awaited = 'fn' in subject && subject.awaited === true
    this.loop = 'fn' in subject ? compileLoop(subject.fn, this.awaited) : undefined
  }

  get batchable(): boolean {
    return !this.overridden && !this.subject.beforeEach && !this.subject.afterEach
  }

  get mayWait(): boolean {
    return this.awaited || ('time' in this.subject && this.subject.waits === true)
  }

  /** Those since the last `discard`, in milliseconds. */
  get samples(): Float64Array {
    return this.kept.subarray(0, this.count)
  }

  /** Takes at least one sample. */
  *turn(stage: Stage, { batch, samples, ms }: Quota): Steps<Turn> {
    const { subject } = this
    const first = this.count
    const began = performance.now()
    const delay = followDelay()
    let sum = 0
    let end: number
    do {
      if (subject.beforeEach) yield subject.beforeEach(stage)
      shared[TASK_PHASES] = this.phases
      let sample: number
      if ('time' in subject) {
        sample = yield* this.onResult ? this.timeForResult(subject, batch) : subject.time(batch)
        end = performance.now()
      } else {
        const start = performance.now()
        let result = batch === 1 ? subject.fn.call(subject.self) : this.loop?.(subject.self, batch)
        const promised = subject.awaited !== false && isThenable(result)
        if (promised) result = yield result
        end = performance.now()
        const given = subject.durationOf?.(result)
        this.overridden ||= given !== undefined
        if (promised && !this.awaited) this.expectPromises(subject)
        sample = given ?? end - start
        this.onResult?.(result)
      }
      shared[TASK_PHASES] = undefined
      if (subject.afterEach) yield subject.afterEach(stage)
      sum += this.keep(sample)
    } while (this.count - first < samples && end - began < ms)
    const lost = delay()
    const elapsed = performance.now() - began
    // The promises that the calls dropped run now, so that they neither pile up nor fall to another task.
    yield undefined
    const droppedMs = performance.now() - began - elapsed
    return {
      samples: this.count - first,
      calls: (this.count - first) * batch,
      ms: sum,
      lostMs: this.overridden ? 0 : lostWithin(sum, elapsed, lost),
      busyMs: (lost < elapsed ? elapsed - lost : elapsed) + droppedMs,
    }
  }

  /** Forgets the samples and phases so far. */
  discard(): void {
    this.count = 0
    this.phases.take(0)
  }

  /** Hands over the samples, and frees their room. */
  takeSamples(): Float64Array {
    const samples = this.samples.slice()
    this.kept = new Float64Array(FIRST_ROOM)
    this.count = 0
    return samples
  }

  /** A task that times itself shows its result only to a meter. */
  private *timeForResult(subject: SelfTimed, calls: number): Steps<number> {
    let last: unknown
    const meter: Meter = {
      open(): void {},
      close(_calls, _awaits, result): void {
        last = result
      },
    }
    const ms = yield* subject.time(calls, meter)
    const result = subject.waits && isThenable(last) ? yield last : last
    this.onResult?.(result)
    return ms
  }

  private expectPromises({ fn }: Callable): void {
    this.awaited = true
    this.loop = compileLoop(fn, true)
  }

  private keep(sample: number): number {
    if (this.count === this.kept.length) {
      const grown = new Float64Array(4 * this.count)
      grown.set(this.kept)
      this.kept = grown
    }
    this.kept[this.count++] = sample
    return sample
  }
}
