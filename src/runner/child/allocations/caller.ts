import { isThenable } from '../../../../recorders/settle.js'
import type { Callable, Meter } from '../../../harnesses/host.js'
import type { Steps } from '../../../harnesses/steps.js'
import type { Sampler } from '../sampler.js'
import { apart } from './apart.js'

/** Makes a task's calls, between its `beforeEach` and `afterEach`, and tells a meter of each stretch of them. */
export class Caller {
  /** Of the stretches' last results, how many there were, and how many of them V8 had to box. */
  readonly results: { all: number; boxed: number } = { all: 0, boxed: 0 }
  private readonly sampler: Sampler
  private readonly call: Callable['fn'] | undefined
  private kept: unknown

  /** Calls that were timed in batches go through the same loop again, whose code has the task inlined. */
  constructor(sampler: Sampler, batched: boolean) {
    const { subject } = sampler
    this.sampler = sampler
    this.call = 'fn' in subject && !batched ? apart(subject.fn) : undefined
  }

  *stretch(calls: number, meter: Meter): Steps {
    const { subject, awaited } = this.sampler
    if (subject.beforeEach) yield subject.beforeEach('run')
    if ('time' in subject) yield* subject.time(calls, meter)
    else if (awaited) yield this.callAsync(subject, calls, meter)
    else this.callSync(subject, calls, meter)
    // A task may return a promise only now and then.
    if ('fn' in subject && subject.awaited !== false && isThenable(this.kept)) yield this.kept
    if (subject.afterEach) yield subject.afterEach('run')
    const { kept, results } = this
    results.all++
    if (typeof kept === 'number' && !Object.is(kept, kept | 0)) results.boxed++
  }

  private callSync({ self }: Callable, calls: number, meter: Meter): void {
    const { call, sampler } = this
    meter.open()
    if (call === undefined) this.kept = sampler.loop?.(self, calls)
    else for (let i = 0; i < calls; i++) this.kept = call.call(self)
    meter.close(calls)
  }

  private async callAsync({ self }: Callable, calls: number, meter: Meter): Promise<void> {
    const { call, sampler } = this
    meter.open()
    if (call === undefined) this.kept = await sampler.loop?.(self, calls)
    else for (let i = 0; i < calls; i++) this.kept = await call.call(self)
    meter.close(calls, calls)
  }
}
