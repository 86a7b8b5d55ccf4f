import { Problems } from '../collectors/core/problems.js'
import type { Duration } from '../src/runtime/duration.js'
import { callThen } from '../src/runtime/thenables.js'
import { ForwardingRecorder } from './core/forwarding.js'
import type { Recorder } from './recorder.js'

/** A benchmark harness's own timer. `perfrec/tinybench` has one for tinybench. */
export interface TimerManager {
  startTimer(): void
  stopTimer(): void
  resetTimer(): void
}

/** Records as `recorder` does, and runs the timer from each begin to its end. `reset` resets it. */
export function createShimRecorder(recorder: Recorder, timerManager: TimerManager): Recorder {
  if (
    ![timerManager?.startTimer, timerManager?.stopTimer, timerManager?.resetTimer].every(
      (method) => typeof method === 'function',
    )
  ) {
    throw new TypeError('expected a timer manager, with startTimer, stopTimer and resetTimer')
  }
  return new Shim(recorder, timerManager)
}

/** The timer runs inside the recorder's span, so that the harness is not charged for the recording. */
class Shim extends ForwardingRecorder {
  private readonly timer: TimerManager
  private readonly problems: Problems = new Problems()
  /** The timer runs while an iteration is begun or any `measure` is under way. */
  private begun = false
  private measuring = 0
  private running = false

  constructor(inner: Recorder, timer: TimerManager) {
    super(inner)
    this.timer = timer
  }

  override beginIteration(): void {
    this.inner.beginIteration()
    this.update(true, 0)
  }

  override endIteration(duration?: Duration): void {
    this.update(false, 0)
    this.inner.endIteration(duration)
  }

  override measure<Result>(fn: () => Result): Result {
    return this.inner.measure(() => {
      this.update(this.begun, 1)
      return callThen(fn, () => this.update(this.begun, -1))
    })
  }

  override endTest(): void {
    this.update(false, 0)
    this.problems.guard(() => this.inner.endTest())
    this.problems.throwAll()
  }

  override reset(): void {
    this.update(false, 0)
    this.problems.clear()
    this.problems.guard(() => this.timer.resetTimer())
    this.inner.reset()
  }

  private update(begun: boolean, measuring: number): void {
    this.begun = begun
    this.measuring += measuring
    if (this.running === (begun || this.measuring > 0)) return
    this.running = !this.running
    try {
      if (this.running) this.timer.startTimer()
      else this.timer.stopTimer()
    } catch (error) {
      this.problems.add(error)
    }
  }
}
