import { Hub } from '../../collectors/threads/hub.js'
import type { Note } from '../../src/points/notes.js'
import type { Gauges } from '../../src/points/performance.js'
import type { Row } from '../../src/points/row.js'
import type { Emitter, EmitterPlugin } from './emitter.js'

const GAUGES = ['state', 'workers', 'failed'] as const

/** Brings the iterations of worker threads into their owner's emitter. They have no other way into a recording. */
export class Threads implements EmitterPlugin {
  readonly hub: Hub = new Hub(
    (row, before) => this.take(row, before),
    (note) => this.takeNote(note),
  )
  private readonly emitter: Emitter
  private readonly gauges: 'shared' | 'own'
  private dropping = false

  /** Threads change the `shared` gauges of a recorder. In a collector, each point has its thread's `own`. */
  constructor(emitter: Emitter, gauges: 'shared' | 'own') {
    this.emitter = emitter
    this.gauges = gauges
    emitter.plugins.push(this)
  }

  drain(): void {
    this.hub.drain()
  }

  end(): void {
    for (const problem of this.hub.end()) {
      this.emitter.problems.add(problem)
      this.emitter.losses.iterations = true
    }
  }

  reset(): void {
    this.dropping = true
    this.hub.drain()
    this.dropping = false
  }

  private take(row: Row, before: Gauges): void {
    const { emitter } = this
    // Of shared gauges only a change counts, so that a thread that sets none does not undo the others'.
    for (const name of GAUGES)
      if (this.gauges === 'own' || row[name] !== before[name]) emitter.setGauge(name, row[name])
    if (this.dropping) {
      if (row.finished) emitter.period.leaveOut(row.endedAt)
    } else if (row.finished) {
      emitter.add(row)
      emitter.period.cover(row)
    } else if (!row.empty) {
      emitter.addLeftover(row)
    }
  }

  private takeNote(note: Note): void {
    if (note.kind === 'end') this.emitter.losses.add(note)
    else if (!this.dropping) this.emitter.addNote(note)
  }
}
