import type { LossFields } from '../../src/points/notes.js'

/** What the test under way has failed to record. */
export class Losses {
  /** Whether iterations went with a failed write or a dead thread. Those are reported where they happen. */
  iterations = false
  /** Calls that were still open at the end. */
  unfinished = 0
  /** Begins inside an open iteration. Each cuts the earlier iteration's time short. */
  overlaps = 0
  /** Those of them that a reset could not take back. */
  private storedOverlaps = 0

  get any(): boolean {
    return this.iterations || this.unfinished > 0 || this.overlaps > 0
  }

  /** It warns and does not throw: the work may have thrown, and an `endTest` in a `finally` would hide that error. */
  addOwnIteration(): void {
    this.unfinished++
    const message =
      'an iteration was still open at endTest(), so the recording is incomplete; call endIteration() first'
    process.emitWarning(message, 'PerfrecWarning')
  }

  /** Adds those of a worker thread's test. */
  add({ incomplete, unfinished = 0, overlaps = 0 }: LossFields): void {
    this.iterations ||= incomplete === true && unfinished + overlaps === 0
    this.unfinished += unfinished
    this.overlaps += overlaps
  }

  /** Overlaps are forgotten with the iterations that they spoiled, unless some of those were `stored`. */
  reset(stored: boolean): void {
    if (stored) this.storedOverlaps = this.overlaps
    else this.overlaps = this.storedOverlaps
  }

  toFields(): LossFields {
    const { any, unfinished, overlaps } = this
    return {
      incomplete: any || undefined,
      unfinished: unfinished || undefined,
      overlaps: overlaps || undefined,
    }
  }

  toErrors(): Error[] {
    const { unfinished, overlaps } = this
    const messages = [
      overlaps > 0 &&
        `beginIteration() was called inside an open iteration (${overlaps} in all), so the recording is incomplete; ` +
          'time overlapping work with measure(), or give each client a fork() of createSynchronizedRecorder(recorder), ' +
          'and call endIteration() also where the work throws',
      unfinished > 0 &&
        `${unfinished === 1 ? '1 call was' : `${unfinished} calls were`} still open at endTest(), so the recording is incomplete; ` +
          'await every call first, with a timeout that makes an error of one that hangs',
    ]
    return messages.filter((message) => message !== false).map((message) => new Error(message))
  }
}
