import type { RowSink } from '../collectors/collector.js'
import { Problems } from '../collectors/problems.js'
import { type Clock, originOf, systemClock } from '../src/points/clock.js'
import { NS_PER_MS } from '../src/points/duration.js'
import type { Note } from '../src/points/notes.js'
import type { Gauges } from '../src/points/performance.js'
import { Row } from '../src/points/row.js'
import type { RowHistograms } from '../src/points/row-histograms.js'

/** When to emit. Times are wall milliseconds: the clock's, or in a replay those given to `setTime`. */
export interface Schedule {
  /** When a test's first point is due, given when the test starts. */
  first(time: number, emitter: Emitter): number
  /** When the next point is due, given that one was emitted at `time`. */
  next(time: number): number
  /** The test is over. */
  stop?(): void
  /** Whether no more points are wanted before the end. */
  readonly cancelled?: boolean
}

/** Something other than the recorder's own stopwatch that adds to a recording. */
export interface Tributary {
  /** A test's first `beginIteration`. */
  begin?(): void
  /** Hands over the iterations that have ended. */
  gather?(): void
  /** Hands over everything, at the end of a test. */
  end?(): void
  reset(): void
}

export interface EmitterOptions {
  /** Without one, every iteration is a point, and is passed on without being copied. */
  schedule?: Schedule
  histograms?: RowHistograms
  clock?: Clock
}

/**
 * Turns finished iterations into points. Strategies differ in their options and not by subclass, so the
 * hot path sees one shape of object however many kinds of recorder a process has.
 */
export class Emitter {
  readonly clock: Clock
  readonly problems: Problems = new Problems()
  readonly tributaries: Tributary[] = []
  /** How many iterations of forks and of `measure` are under way. */
  concurrent = 0
  /** Whether a test is under way. */
  started = false
  /** Whether this test has given its own timestamps. */
  replaying = false
  /** Whether this test has lost iterations. */
  lossy = false
  /** Whether the file says that a test is under way. A reset does not end it. */
  private announced = false
  private readonly sink: RowSink
  private readonly schedule: Schedule | undefined
  private readonly gauges: Gauges = { state: 0, workers: 0, failed: false }
  /** Whether the gauges differ from those of the last point. */
  private gaugesChanged = false
  /** What was not yet emitted, with the time and id of the last iteration. */
  private readonly pending: Row = new Row()
  private due: number = Infinity
  /** The span of this test's iterations. `lastEnd` is NaN before the first, which sends that to `place`. */
  private firstBegin: number = NaN
  private lastEnd: number = NaN

  constructor(sink: RowSink, { schedule, histograms, clock = systemClock }: EmitterOptions) {
    if (typeof clock?.now !== 'function' || typeof clock.wall !== 'function') {
      throw new TypeError('a clock needs now() for monotonic milliseconds and wall() for the time of day')
    }
    this.sink = sink
    this.schedule = schedule
    this.pending.histograms = histograms
    this.clock = clock
  }

  /** The clock's reading, on the schedule's axis. */
  now(): number {
    return originOf(this.clock) + this.clock.now()
  }

  addNote(note: Note): void {
    this.problems.guard(() => this.sink.addNote(note))
  }

  /** Starts a test: now, at a begin, or at the time of an iteration that had none. */
  start(given?: number): void {
    if (!this.announced) this.addNote({ kind: 'begin' })
    if (given === undefined) for (const tributary of this.tributaries) tributary.begin?.()
    const time = given ?? this.now()
    this.announced = true
    this.sink.sources?.add(this.salvage)
    this.started = true
    this.firstBegin = time
    if (this.schedule !== undefined) this.due = this.schedule.first(time, this)
  }

  setGauge<Name extends keyof Gauges>(name: Name, value: Gauges[Name]): void {
    if (this.gauges[name] !== value) this.gaugesChanged = true
    this.gauges[name] = value
  }

  /** Takes a finished iteration. */
  add(row: Row): void {
    const { pending } = this
    let time = row.endedAt
    if (time >= this.lastEnd) this.lastEnd = time
    else time = this.place(row)
    pending.ts = row.ts
    pending.id = row.id
    if (this.schedule === undefined) {
      this.emit(row)
      return
    }
    pending.addAmounts(row)
    pending.histograms?.record(row)
    if (time >= this.due) this.emitAt(time)
  }

  /** Takes counts that belong to no finished iteration. `ts` is their time, where a replay gave one. */
  addLeftover(row: Row, ts?: number): void {
    const { pending } = this
    pending.addAmounts(row)
    pending.id = row.id
    if (ts !== undefined) {
      this.replaying = true
      pending.ts = ts
    }
    this.stampPending()
    if (this.schedule === undefined) this.emitPending()
  }

  gather(): void {
    for (const tributary of this.tributaries) tributary.gather?.()
  }

  /** Emits a point now, also where nothing has happened since the last one. */
  tick(): void {
    if (this.replaying) return
    this.stampPending()
    this.emitAt(this.now())
  }

  endTest(): void {
    const { pending, problems, sink } = this
    for (const tributary of this.tributaries) tributary.end?.()
    if (pending.empty) this.stampPending()
    if (!pending.empty || this.gaugesChanged) this.emitPending()
    if (!problems.guard(() => sink.flush())) this.lossy = true
    const span = Number.isNaN(this.lastEnd) ? {} : { start: this.firstBegin, end: this.lastEnd }
    const note = { kind: 'end', ...span, incomplete: this.lossy || undefined } as const
    if (this.announced || this.lossy) this.addNote(note)
    this.announced = false
    this.lossy = false
    this.stop()
    problems.throwAll()
  }

  reset(): void {
    for (const tributary of this.tributaries) tributary.reset()
    this.pending.clear()
    this.pending.histograms?.clear()
    this.problems.clear()
    this.stop()
  }

  /** Stores what a test that will not be ended has measured. Without its end, it reads as incomplete. */
  private readonly salvage = (): void => {
    this.gather()
    if (!this.pending.empty || this.gaugesChanged) this.emitPending()
    this.sink.flush()
  }

  private stop(): void {
    this.schedule?.stop?.()
    this.sink.sources?.delete(this.salvage)
    this.started = false
    this.replaying = false
    this.lastEnd = NaN
  }

  /** The time of an iteration that is the first, out of order, or replayed. */
  private place({ endedAt, total, ts }: Row): number {
    if (Number.isNaN(endedAt)) {
      const first = !this.replaying
      this.replaying = true
      if (first) this.start(ts)
      this.firstBegin = Math.min(this.firstBegin, ts)
      this.lastEnd = first ? ts : Math.max(this.lastEnd, ts)
      return ts
    }
    const began = endedAt - total / NS_PER_MS
    if (!this.started) this.start(began)
    this.firstBegin = Math.min(this.firstBegin, began)
    if (Number.isNaN(this.lastEnd)) this.lastEnd = endedAt
    return endedAt
  }

  private stampPending(): void {
    if (!this.replaying) this.pending.ts = Math.floor(this.clock.wall())
  }

  private emitAt(time: number): void {
    const schedule = this.schedule as Schedule
    if (!schedule.cancelled) this.emitPending()
    this.due = schedule.next(time)
  }

  private emitPending(): void {
    this.emit(this.pending)
    this.pending.clear()
    this.pending.histograms?.clear()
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
      this.lossy = true
      this.problems.add(error)
    }
  }
}
