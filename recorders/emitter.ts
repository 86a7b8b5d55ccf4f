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
  /** Whether a test is under way. */
  started = false
  /** When the next point is due. */
  due: number = Number.POSITIVE_INFINITY
  private readonly gauges: Gauges = { state: 0, workers: 0, failed: false }
  /** Whether the gauges differ from those of the last point. */
  private gaugesChanged = false
  private readonly sink: RowSink
  /** Without one, every iteration is a point. */
  private readonly schedule: Schedule | undefined
  /** What was not yet emitted, with the time and id of the last iteration. */
  private readonly pending: Row = new Row()
  /** Whether `pending` holds counts of no finished iteration. */
  private leftover = false
  /** Whether this test has given its own timestamps. */
  private replaying = false
  /** The span of this test's iterations. `lastEnd` is NaN before the first, which sends that to `place`. */
  private firstBegin: number = Number.POSITIVE_INFINITY
  private lastEnd: number = Number.NaN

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
    this.firstBegin = time
    this.due = this.schedule?.first(time, this) ?? Number.NEGATIVE_INFINITY
  }

  setGauge<Name extends keyof Gauges>(name: Name, value: Gauges[Name]): void {
    if (this.gauges[name] !== value) this.gaugesChanged = true
    this.gauges[name] = value
  }

  /** Takes a finished iteration. */
  add(row: Row): void {
    const { pending, schedule } = this
    if (row.endedAt >= this.lastEnd) this.lastEnd = row.endedAt
    else this.place(row)
    pending.ts = row.ts
    pending.id = row.id
    if (schedule === undefined && !this.leftover) {
      this.emit(row)
      return
    }
    pending.addAmounts(row)
    if (this.lastEnd >= this.due || this.replaying) this.emitIfDue(row)
  }

  /** Takes counts that belong to no finished iteration. They go with the next point. */
  addLeftover(row: Row): void {
    this.leftover = true
    this.pending.addAmounts(row)
    this.pending.id = row.id
    if (Number.isNaN(row.endedAt)) this.replaying = true
    if (Number.isNaN(row.endedAt) || !this.replaying) this.pending.ts = row.ts
  }

  /** Emits a point now, also where nothing has happened since the last one. */
  tick(): void {
    if (this.replaying) return
    this.pending.ts = Math.floor(this.clock.wall())
    this.emitAt(this.now())
  }

  endTest(): void {
    const { pending, problems, sink } = this

    if (!pending.empty || this.gaugesChanged) {
      if (pending.empty && !this.replaying) pending.ts = Math.floor(this.clock.wall())
      this.emitPending()
    }
    const span =
      this.replaying || Number.isNaN(this.lastEnd) ? {} : { start: this.firstBegin, end: this.lastEnd }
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
    this.lastEnd = Number.NaN
  }

  /** Puts an iteration on the time axis that is the first, out of order, or replayed. */
  private place({ endedAt, total, ts }: Row): void {
    if (Number.isNaN(endedAt)) {
      if (!this.replaying) this.start(ts)
      this.replaying = true
      return
    }
    const began = endedAt - total / NS_PER_MS
    if (!this.started) this.start(began)
    this.firstBegin = Math.min(this.firstBegin, began)
    if (Number.isNaN(this.lastEnd)) this.lastEnd = endedAt
  }

  private emitIfDue({ endedAt, ts }: Row): void {
    const time = Number.isNaN(endedAt) ? ts : endedAt
    if (time >= this.due || this.schedule === undefined) this.emitAt(time)
  }

  private emitAt(time: number): void {
    this.emitPending()
    if (this.schedule !== undefined) this.due = this.schedule.next(time)
  }

  private emitPending(): void {
    this.emit(this.pending)
    this.pending.clear()
    this.leftover = false
  }

  private emit(row: Row): void {
    const { gauges } = this
    row.state = gauges.state
    row.workers = gauges.workers
    row.failed = gauges.failed
    this.gaugesChanged = false
    try {
      this.sink.addRow(row)
    } catch (error) {
      this.problems.add(error)
    }
  }
}
