import { performance } from 'node:perf_hooks'
import type { Fn, FnOptions, HookMode, Task } from 'tinybench'
import { isThenable } from '../../../recorders/settle.js'
import { compileLoop, type Loop, overriding } from '../../harnesses/batching.js'
import type { Steps } from '../../harnesses/steps.js'
import { PhaseTotals, TASK_PHASES, type WithTaskPhases } from '../../points/phase-totals.js'
import type { Quota, Turn } from '../protocol.js'
import { threadTimes } from './thread-times.js'

const shared = globalThis as WithTaskPhases

/** Times one task's calls, between its `beforeEach` and `afterEach`. */
export class Sampler {
  /** Whether the task gives its own durations. */
  overridden = false
  awaited: boolean
  readonly phases: PhaseTotals = new PhaseTotals()
  private readonly task: Task
  private readonly fn: Fn
  private readonly options: FnOptions
  private loop: Loop
  private kept: Float64Array = new Float64Array(4096)
  private count = 0

  constructor(task: Task, fn: Fn, options: FnOptions) {
    this.task = task
    this.fn = fn
    this.options = options
    this.awaited = options.async === true
    this.loop = compileLoop(fn, this.awaited)
  }

  get batchable(): boolean {
    return !this.overridden && !this.options.beforeEach && !this.options.afterEach
  }

  /** Those since the last `discard`, in milliseconds. */
  get samples(): Float64Array {
    return this.kept.subarray(0, this.count)
  }

  /** Takes at least one sample. */
  *turn(mode: HookMode, { batch, samples, ms }: Quota): Steps<Turn> {
    const { task, options } = this
    const first = this.count
    const began = performance.now()
    const waited = threadTimes()?.waiting ?? 0
    let sum = 0
    let end: number
    do {
      if (options.beforeEach) yield options.beforeEach.call(task, mode)
      shared[TASK_PHASES] = this.phases
      const start = performance.now()
      let result = batch === 1 ? this.fn.call(task) : this.loop(task, batch)
      const promised = isThenable(result)
      if (promised) result = yield result
      end = performance.now()
      shared[TASK_PHASES] = undefined
      if (options.afterEach) yield options.afterEach.call(task, mode)
      const given = overriding(result, 'overriddenDuration')
      this.overridden ||= given !== undefined
      if (promised && !this.awaited) this.expectPromises()
      sum += this.keep(given ?? end - start)
    } while (this.count - first < samples && end - began < ms)
    const lost = (threadTimes()?.waiting ?? 0) - waited
    const elapsed = performance.now() - began
    // The wait may have fallen between the samples, so only what cannot have is taken off them.
    const lostMs = this.overridden ? 0 : Math.max(0, lost - (elapsed - sum))
    return {
      samples: this.count - first,
      ms: sum,
      lostMs: lostMs < sum ? lostMs : 0,
      busyMs: lost < elapsed ? elapsed - lost : elapsed,
    }
  }

  /** Forgets the samples and phases so far. */
  discard(): void {
    this.count = 0
    this.phases.take(0)
  }

  private expectPromises(): void {
    this.awaited = true
    this.loop = compileLoop(this.fn, true)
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
