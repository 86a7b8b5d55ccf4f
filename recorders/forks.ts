import type { Duration } from '../src/points/duration.js'
import type { Int64 } from '../src/points/int64.js'
import type { Row } from '../src/points/row.js'
import type { Emitter, Tributary } from './emitter.js'
import type { Recorder } from './recorder.js'
import { Stopwatch } from './stopwatch.js'

/** A stopwatch on its owner's emitter. Ending or resetting it concerns its own iteration alone. */
class Fork extends Stopwatch {
  private counted = false

  override beginIteration(): void {
    this.count(true)
    super.beginIteration()
  }

  override endIteration(duration?: Duration): void {
    super.endIteration(duration)
    this.count(false)
  }

  override endTest(): void {
    this.handOver()
    this.count(false)
  }

  override reset(): void {
    this.drop()
    this.count(false)
  }

  private count(running: boolean): void {
    this.emitter.concurrent += Number(running) - Number(this.counted)
    this.counted = running
  }
}

/** The forks of one recorder. What they count outside an iteration is kept, even if they are never ended. */
export class Forks implements Tributary {
  private readonly emitter: Emitter
  private readonly rows: Set<Row> = new Set()
  private readonly abandoned: FinalizationRegistry<Row> = new FinalizationRegistry((row) => {
    this.rows.delete(row)
    this.sweep(row)
  })

  constructor(emitter: Emitter) {
    this.emitter = emitter
    emitter.tributaries.push(this)
  }

  create(id: Int64): Recorder {
    const fork = new Fork(this.emitter)
    fork.row.id = id
    this.rows.add(fork.row)
    this.abandoned.register(fork, fork.row)
    return fork
  }

  end(): void {
    for (const row of this.rows) this.sweep(row)
  }

  reset(): void {
    for (const row of this.rows) row.clear()
  }

  private sweep(row: Row): void {
    if (row.empty) return
    this.emitter.addLeftover(row)
    row.clear()
  }
}
