import type { RowSink } from '../../collectors/collector.js'
import type { Row } from '../../src/points/row.js'
import { systemClock } from '../../src/runtime/clock.js'
import { NS_PER_MS } from '../../src/runtime/duration.js'
import { Emitter, type EmitterOptions } from './emitter.js'
import { type Pacer, type Preemption, pacerOfProcess } from './pacer.js'

export function createEmitter(sink: RowSink, options: EmitterOptions): Emitter {
  const pacer = pacerOfProcess()
  return pacer === undefined ? new Emitter(sink, options) : new PacedEmitter(sink, options, pacer)
}

/** An emitter under `perfrec run`. It is a subclass so that recording costs nothing more anywhere else. */
class PacedEmitter extends Emitter {
  private readonly pacer: Pacer
  private atStart: Preemption | undefined

  constructor(sink: RowSink, options: EmitterOptions, pacer: Pacer) {
    super(sink, options)
    this.pacer = pacer
  }

  override start(given?: number, from?: number): void {
    this.pacer.begin()
    this.atStart = this.clock === systemClock ? this.pacer.preemption() : undefined
    super.start(given, from)
  }

  override add(row: Row): void {
    const { n, endedAt, dur, total } = row
    super.add(row)
    // A duration that the script gave need not have the lost time in it.
    if (dur !== total) this.atStart = undefined
    const fromThreads = this.plugins.some((plugin) => plugin.drain !== undefined)
    this.pacer.iterated(n, fromThreads ? NaN : endedAt, total / NS_PER_MS)
  }

  override endTest(ownOpen?: boolean): void {
    const [from, to] = [this.atStart, this.pacer.preemption()]
    this.atStart = undefined
    if (from !== undefined && to !== undefined) {
      const [timed, lost] = [to.timedMs - from.timedMs, to.lostMs - from.lostMs]
      this.addNote({
        kind: 'preemption',
        timed: Math.round(timed * NS_PER_MS),
        lost: Math.round(lost * NS_PER_MS),
      })
    }
    super.endTest(ownOpen)
  }
}
