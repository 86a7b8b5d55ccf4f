import type { Int64 } from '../../src/ftdc/int64.js'
import type { Duration } from '../../src/runtime/duration.js'
import type { Recorder } from '../recorder.js'

/** Passes every call on. A wrapper overrides those that it has a part in. */
export class ForwardingRecorder implements Recorder {
  readonly inner: Recorder

  constructor(inner: Recorder) {
    if (typeof inner?.endIteration !== 'function') {
      throw new TypeError('expected a recorder, such as createRawRecorder(writer) gives')
    }
    this.inner = inner
  }

  beginIteration(): void {
    this.inner.beginIteration()
  }

  endIteration(duration?: Duration): void {
    this.inner.endIteration(duration)
  }

  endTest(): void {
    this.inner.endTest()
  }

  reset(): void {
    this.inner.reset()
  }

  incIterations(n: Int64): void {
    this.inner.incIterations(n)
  }

  incOperations(n: Int64): void {
    this.inner.incOperations(n)
  }

  incSize(n: Int64): void {
    this.inner.incSize(n)
  }

  incError(n: Int64): void {
    this.inner.incError(n)
  }

  setState(state: Int64): void {
    this.inner.setState(state)
  }

  setWorkers(workers: Int64): void {
    this.inner.setWorkers(workers)
  }

  setFailed(failed: boolean): void {
    this.inner.setFailed(failed)
  }

  setId(id: Int64): void {
    this.inner.setId(id)
  }

  setTime(time: Date | number): void {
    this.inner.setTime(time)
  }

  setDuration(duration: Duration): void {
    this.inner.setDuration(duration)
  }

  setTotalDuration(duration: Duration): void {
    this.inner.setTotalDuration(duration)
  }

  measure<Result>(fn: () => Result): Result {
    return this.inner.measure(fn)
  }
}

/** The recorder inside all wrappers. */
export function innermost(recorder: Recorder): Recorder {
  return recorder instanceof ForwardingRecorder ? innermost(recorder.inner) : recorder
}
