import type { Callable, Meter } from '../../../harnesses/host.js'
import type { Steps } from '../../../harnesses/steps.js'
import { isThenable } from '../../../runtime/thenables.js'
import type { Sampler } from '../sampler.js'
import { neverInlined } from './never-inlined.js'

/** Makes a task's calls, between its `beforeEach` and `afterEach`, and tells a meter of each stretch of them. */
export class Caller {
  private readonly sampler: Sampler
  private readonly call: Callable['fn'] | undefined
  private kept: unknown
  private current: Meter | undefined
  /** Always the same, so that the code which calls it is not compiled anew as the count begins. */
  private readonly meter: Meter = {
    open: neverInlined(() => this.current?.open()),
    close: neverInlined((calls, awaits, result) => this.current?.close(calls, awaits, result)),
  }

  /** Calls that were timed in batches go through the same loop again, whose code has the task inlined. */
  constructor(sampler: Sampler, batched: boolean) {
    const { subject } = sampler
    this.sampler = sampler
    this.call = 'fn' in subject && !batched ? neverInlined(subject.fn) : undefined
  }

  *stretch(calls: number, counter?: Meter): Steps {
    const { meter } = this
    this.current = counter
    const { subject, awaited } = this.sampler
    if (subject.beforeEach) yield subject.beforeEach('run')
    if ('time' in subject) yield* subject.time(calls, meter)
    else if (awaited) yield this.callAsync(subject, calls, meter)
    else this.callSync(subject, calls, meter)
    // A task may return a promise only now and then.
    if ('fn' in subject && subject.awaited !== false && isThenable(this.kept)) yield this.kept
    if (subject.afterEach) yield subject.afterEach('run')
  }

  private callSync({ self }: Callable, calls: number, meter: Meter): void {
    const { call, sampler } = this
    meter.open()
    if (call === undefined) this.kept = sampler.loop?.(self, calls)
    else for (let i = 0; i < calls; i++) this.kept = call.call(self)
    meter.close(calls, 0, this.kept)
  }

  private async callAsync({ self }: Callable, calls: number, meter: Meter): Promise<void> {
    const { call, sampler } = this
    // What drives the steps awaits this function, and that is to happen before the stretch.
    await undefined
    meter.open()
    if (call === undefined) this.kept = await sampler.loop?.(self, calls)
    else for (let i = 0; i < calls; i++) this.kept = await call.call(self)
    meter.close(calls, calls, this.kept)
  }
}
