import { Hub } from '../collectors/threads/hub.js'
import type { Gauges } from '../src/points/performance.js'
import type { Row } from '../src/points/row.js'
import type { Emitter, Tributary } from './emitter.js'

/** Brings the iterations of worker threads into their owner's emitter. */
export class Threads implements Tributary {
  readonly hub: Hub = new Hub(
    (row, before) => this.take(row, before),
    (note) => this.emitter.addNote(note),
  )
  private readonly emitter: Emitter
  private dropping = false

  constructor(emitter: Emitter) {
    this.emitter = emitter
    emitter.tributaries.push(this)
  }

  gather(): void {
    this.hub.drain()
  }

  end(): void {
    for (const problem of this.hub.end()) {
      this.emitter.problems.add(problem)
      this.emitter.lossy = true
    }
  }

  reset(): void {
    this.dropping = true
    this.hub.drain()
    this.dropping = false
  }

  private take(row: Row, before: Gauges): void {
    const { emitter } = this
    // Only a change counts, so that a thread that sets no gauge does not undo the others'.
    if (row.state !== before.state) emitter.setGauge('state', row.state)
    if (row.workers !== before.workers) emitter.setGauge('workers', row.workers)
    if (row.failed !== before.failed) emitter.setGauge('failed', row.failed)
    if (this.dropping) return
    if (row.finished) emitter.add(row)
    else if (!row.empty) emitter.addLeftover(row)
  }
}
