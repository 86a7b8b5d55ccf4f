import { startOfIterations } from '../../src/points/first-iteration.js'
import type { Row } from '../../src/points/row.js'
import { NS_PER_MS } from '../../src/runtime/duration.js'

/** The wall milliseconds that a test's iterations span, since it started or was reset. */
export class TestPeriod {
  firstBegin: number = NaN
  /** NaN before the first iteration has ended. */
  lastEnd: number = NaN
  /** With a schedule, `lastEnd` as it was at the last point. */
  emittedEnd: number = NaN
  /** In a replay, the milliseconds that the earliest iteration took before its timestamp. */
  private firstTotal = 0
  /** The end of the last iteration that a reset dropped. */
  private droppedEnd: number = -Infinity

  /** When an iteration began, but no earlier than the end of those that were dropped. */
  beginOf({ endedAt, total }: Row): number {
    return Math.max(endedAt - total / NS_PER_MS, Math.min(endedAt, this.droppedEnd))
  }

  /** Widens it for an iteration that may have begun before it: in a thread, with no begin, or before a reset. */
  cover(row: Row): void {
    const began = this.beginOf(row)
    if (began < this.firstBegin) this.firstBegin = began
  }

  coverReplayed({ ts, total }: Row): void {
    if (ts <= this.firstBegin) {
      this.firstBegin = ts
      this.firstTotal = total / NS_PER_MS
    }
    if (!(ts < this.lastEnd)) this.lastEnd = ts
  }

  /** Has it go on until `time`, where an iteration has ended. */
  lastUntil(time: number): void {
    if (time > this.lastEnd) this.lastEnd = time
  }

  /** Keeps the time up to `endedAt` out from now on, since an iteration that ended then is not counted. */
  leaveOut(endedAt: number): void {
    if (endedAt > this.droppedEnd) this.droppedEnd = endedAt
  }

  /** Gives the start of the span that goes up to `end`, and makes ready for the next. */
  close(end: number): number {
    const start = startOfIterations(this.firstBegin, end, this.firstTotal)
    this.firstTotal = 0
    this.lastEnd = NaN
    this.emittedEnd = NaN
    return start
  }
}
