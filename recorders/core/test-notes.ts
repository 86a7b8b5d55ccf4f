import type { EndNote, LossFields, Note, TimeRangeFields } from '../../src/points/notes.js'

const NO_SPAN: TimeRangeFields = { iterations: 0 }

let tests = 0

/** Tells the file when one recorder's tests ran, so that a reader can match each count with its time. */
export class TestNotes {
  private readonly store: (note: Note) => void
  /** The number of the test that the file shows as under way. A reset does not end it. */
  private test: number | undefined
  /** The span that was closed last. It waits for the next note. */
  private span: TimeRangeFields = NO_SPAN
  private timed = false

  constructor(store: (note: Note) => void) {
    this.store = store
  }

  /** A test starts, or goes on after a reset. */
  open(from: number): void {
    const resumed = this.test !== undefined
    this.test ??= ++tests
    const { test } = this
    this.store(resumed ? { kind: 'reset', test, from, ...this.takeSpan() } : { kind: 'begin', test, from })
  }

  /** So many iterations were stored since `open`. Without a finished one among them, `end` is NaN. */
  close(start: number, end: number, iterations: number): void {
    const timed = !Number.isNaN(end)
    this.timed ||= timed
    this.span = {
      ...(timed ? { start, end } : this.span),
      iterations: this.span.iterations + iterations,
    }
  }

  /** `counted` says whether the test stored any count. One that did nothing at all leaves no note. */
  end(counted: boolean, losses: LossFields, now: () => number): void {
    if (this.test === undefined && (counted || losses.incomplete)) this.open(now())
    if (this.test === undefined) return
    const untimed = (counted && !this.timed) || undefined
    const note: EndNote = { kind: 'end', test: this.test, ...this.takeSpan(), untimed, ...losses }
    this.test = undefined
    this.timed = false
    this.store(note)
  }

  private takeSpan(): TimeRangeFields {
    const { span } = this
    this.span = NO_SPAN
    return span
  }
}
