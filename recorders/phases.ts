import { PhaseTotals } from '../src/points/phase-totals.js'
import type { Tributary } from './emitter.js'
import { innermost } from './forwarding.js'
import type { Recorder } from './recorder.js'
import { Stopwatch } from './stopwatch.js'

/** A note of phases is stored at most this often, in milliseconds. */
const PERIOD = 1000

/** Stores the time of named phases beside a recorder's rows. */
export class Phases implements Tributary {
  private readonly stopwatch: Stopwatch
  private readonly totals: PhaseTotals = new PhaseTotals()
  private due: number = NaN
  /** Whether this test marks its iterations with a begin, so that one can tell what lies outside them. */
  private bounded = false

  constructor(recorder: Recorder) {
    const stopwatch = innermost(recorder)
    if (!(stopwatch instanceof Stopwatch))
      throw new TypeError('expected a recorder, such as createRawRecorder(writer) gives')
    this.stopwatch = stopwatch
    this.bounded = stopwatch.emitter.started
    stopwatch.emitter.tributaries.push(this)
  }

  add(name: string, milliseconds: number): void {
    const { emitter, running } = this.stopwatch
    if (this.bounded && !running && emitter.concurrent === 0) return
    this.totals.add(name, milliseconds)
    const now = emitter.clock.now()
    if (now < this.due || !emitter.started) return
    if (now >= this.due) this.store()
    this.due = now + PERIOD
  }

  /** What came before the first begin was set-up or warm-up. */
  begin(): void {
    this.totals.take(0)
    this.bounded = true
  }

  end(): void {
    if (this.stopwatch.emitter.started) this.store()
    this.reset()
  }

  reset(): void {
    this.totals.take(0)
    this.bounded = false
  }

  private store(): void {
    const { emitter } = this.stopwatch
    const note = this.totals.take(emitter.clock.wall())
    if (note !== undefined) emitter.addNote(note)
  }
}
