import type { RowSink } from '../collectors/collector.js'
import { type Clock, originOf, systemClock } from '../src/points/clock.js'
import { NS_PER_MS } from '../src/points/duration.js'
import type { Gauges } from '../src/points/performance.js'
import { Row } from '../src/points/row.js'
import { Problems } from './problems.js'
import type { RecorderOptions } from './recorder.js'

/** When to emit. Times are wall milliseconds: the clock's, or in a replay those given to `setTime`. */
export interface Schedule {
  /** When a test's first point is due, given when the test starts. */
  first(time: number, emitter: Emitter): number
  /** When the next point is due, given that one was emitted at `time`. */
  next(time: number): number
  /** The test is over. */
  stop?(): void
}

/**
 * Turns finished iterations into points. Strategies differ in their schedule and not by subclass, so the
 * hot path sees one shape of object however many kinds of recorder a process has.
 */
export class Emitter {
  readonly clock: Clock
  readonly problems: Problems = new Problems()
  readonly gauges: Gauges = { state: 0, workers: 0, failed: false }
  /** Whether a test is under way. */
  started = false
  /** When the next point is due. */
  due: number = Number.POSITIVE_INFINITY
  private readonly sink: RowSink
  /** Without one, every iteration is a point. */
  private readonly schedule: Schedule | undefined
  /** What was not yet emitted, with the time, id and gauges of the last point where that is nothing. */
  private readonly pending: Row = new Row()
  private replaying = false
  private firstBegin: number = Number.POSITIVE_INFINITY
  private lastEnd: number = Number.NEGATIVE_INFINITY

  constructor(sink: RowSink, schedule: Schedule | undefined, { clock = systemClock }: RecorderOptions) {
    if (typeof clock?.now !== 'function' || typeof clock.wall !== 'function') {
      throw new TypeError('a clock needs now() for monotonic milliseconds and wall() for the time of day')
    }
    this.sink = sink
    this.schedule = schedule
    this.clock = clock
  }

  /** The clock's reading, on the schedule's axis. */
  now(): number {
    return originOf(this.clock) + this.clock.now()
  }

  start(time: number = this.now()): void {
    this.started = true
    this.due = this.schedule?.first(time, this) ?? Number.POSITIVE_INFINITY
  }

  /** Takes a finished iteration. */
  add(row: Row): void {
    const { pending } = this
    let time = row.endedAt
    if (Number.isNaN(time)) {
      time = row.ts
      if (!this.replaying) this.start(time)
      this.replaying = true
    } else {
      const began = time - row.total / NS_PER_MS
      if (!this.started) this.start(began)
      if (began < this.firstBegin) this.firstBegin = began
      if (time > this.lastEnd) this.lastEnd = time
    }
    pending.addAmounts(row)
    pending.ts = row.ts
    pending.id = row.id
    if (this.schedule === undefined) this.emit()
    else if (time >= this.due) this.emitAt(time, this.schedule)
  }

  /** Takes counts that belong to no finished iteration. They go with the next point. */
  addLeftover(row: Row): void {
    this.pending.addAmounts(row)
    this.pending.id = row.id
    if (Number.isNaN(row.endedAt)) this.replaying = true
    if (Number.isNaN(row.endedAt) || !this.replaying) this.pending.ts = row.ts
  }

  /** Emits a point now, also where nothing has happened since the last one. */
  tick(): void {
    if (this.replaying || this.schedule === undefined) return
    this.pending.ts = Math.floor(this.clock.wall())
    this.emitAt(this.now(), this.schedule)
  }

  endTest(): void {
    const { pending, gauges, problems, sink } = this
    const changed = (['state', 'workers', 'failed'] as const).some(
      (gauge) => gauges[gauge] !== pending[gauge],
    )
    if (!pending.empty || changed) {
      if (pending.empty && !this.replaying) pending.ts = Math.floor(this.clock.wall())
      this.emit()
    }
    const span =
      this.replaying || this.firstBegin > this.lastEnd ? {} : { start: this.firstBegin, end: this.lastEnd }
    problems.guard(() => sink.flush())
    if (this.started) problems.guard(() => sink.addNote({ kind: 'end', ...span }))
    this.stop()
    problems.throwAll()
  }

  reset(): void {
    this.pending.clear()
    this.problems.clear()
    this.stop()
  }

  private stop(): void {
    this.schedule?.stop?.()
    this.started = false
    this.replaying = false
    this.firstBegin = Number.POSITIVE_INFINITY
    this.lastEnd = Number.NEGATIVE_INFINITY
  }

  private emitAt(time: number, schedule: Schedule): void {
    this.emit()
    this.due = schedule.next(time)
  }

  private emit(): void {
    const { pending, gauges } = this
    pending.state = gauges.state
    pending.workers = gauges.workers
    pending.failed = gauges.failed
    try {
      this.sink.addRow(pending)
    } catch (error) {
      this.problems.add(error)
    }
    pending.clear()
  }
}
