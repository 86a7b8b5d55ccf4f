import type { Int64 } from '../../src/ftdc/int64.js'
import type { Row } from '../../src/points/row.js'
import type { Duration } from '../../src/runtime/duration.js'
import type { Recorder } from '../recorder.js'
import type { Emitter, EmitterPlugin, OpenCalls } from './emitter.js'
import { Stopwatch } from './stopwatch.js'

/** A stopwatch on its owner's emitter. Ending or resetting it concerns its own iteration alone. */
class Fork extends Stopwatch {
  /** Where its iteration counts as open. */
  private openIn: OpenCalls | undefined

  override beginIteration(): void {
    // An iteration from before the owner's end or reset has been dealt with.
    if (this.running && this.openIn !== this.emitter.openCalls) this.drop()
    this.close()
    this.openIn = this.emitter.openCalls
    this.openIn.count++
    super.beginIteration()
  }

  override endIteration(duration?: Duration): void {
    this.finish(duration, this.openIn !== this.emitter.openCalls)
    this.close()
  }

  /** An iteration that is open stays counted, for the owner to report. */
  override endTest(): void {
    this.handOver()
    this.openIn = undefined
  }

  override reset(): void {
    this.drop()
    this.close()
  }

  private close(): void {
    if (this.openIn !== undefined) this.openIn.count--
    this.openIn = undefined
  }
}

/** The forks of one recorder. What they count outside an iteration is kept, even if they are never ended. */
export class Forks implements EmitterPlugin {
  private readonly emitter: Emitter
  private readonly rows: Set<Row> = new Set()
  private readonly abandoned: FinalizationRegistry<Row> = new FinalizationRegistry((row) => {
    this.rows.delete(row)
    this.sweep(row)
  })

  constructor(emitter: Emitter) {
    this.emitter = emitter
    emitter.plugins.push(this)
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
