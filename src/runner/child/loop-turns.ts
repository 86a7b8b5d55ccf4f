import type { Pacer, Preemption } from '../../../recorders/core/pacer.js'
import type { Quota } from '../protocol.js'
import { stillAlive } from './background-activity.js'
import { receive, send } from './channel.js'
import { PausedClocks } from './paused-clocks.js'
import { threadTimes } from './thread-times.js'

/** Makes a script that uses recorders itself wait between two iterations, whenever its turn is over. */
export class LoopTurns implements Pacer {
  private readonly clocks: PausedClocks = new PausedClocks()
  private readonly sums: Preemption = { timedMs: 0, lostMs: 0 }
  private quota: Quota | undefined
  private samples = 0
  /** The end of the last turn's last iteration. */
  private turnBegan: number = NaN
  private timedMs = 0
  private since = { at: 0, waited: 0 }

  begin(): void {
    if (this.quota === undefined) this.wait(() => send({ type: 'ready', threaded: stillAlive().workers > 0 }))
  }

  iterated(_: number, endedAt: number, totalMs: number): void {
    const { samples, ms } = this.quota as Quota
    this.timedMs += totalMs
    this.turnBegan ||= endedAt - totalMs
    if (++this.samples < samples && endedAt - this.turnBegan < ms) return
    this.turnBegan = endedAt
    this.wait(() => {
      this.preemption()
      send({ type: 'iterated', samples: this.samples })
    })
  }

  preemption(): Preemption {
    const { sums, timedMs, since } = this
    this.mark()
    const [elapsed, lost] = [this.since.at - since.at, this.since.waited - since.waited]
    // The wait may have fallen between the iterations, so only what cannot have is counted.
    const lostMs = Math.max(0, lost - (elapsed - timedMs))
    sums.timedMs += timedMs
    sums.lostMs += lostMs < timedMs ? lostMs : 0
    return { ...sums }
  }

  private wait(report: () => void): void {
    this.clocks.during(() => {
      report()
      this.quota = receive() as Quota
      this.samples = 0
      this.mark()
    })
  }

  private mark(): void {
    this.timedMs = 0
    this.since = { at: this.clocks.realNow(), waited: threadTimes()?.waiting ?? 0 }
  }
}
