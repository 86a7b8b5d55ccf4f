// Follows the iterations of a script that uses recorders itself.
import { performance } from 'node:perf_hooks'
import type { Pacer, Preemption } from '../../../recorders/pacer.js'
import type { LoopPurpose, Quota } from '../protocol.js'
import { receive, send } from './channel.js'
import { PausedClocks } from './paused-clocks.js'
import { backgroundMs, watchThreads } from './surroundings.js'
import { threadTimes } from './thread-times.js'

/** Rounding may put an iteration's begin this many milliseconds before the end of the last. */
const ROUNDING_MS = 0.002

export function createPacer(purpose: LoopPurpose): Pacer {
  return purpose === 'watch' ? new LoopWatch() : new LoopTurns()
}

/** Finds out whether the script could take turns. */
class LoopWatch implements Pacer {
  private iterations = 0
  private overlaps = false
  private lastEnd: number = -Infinity
  private readonly usesThreads: () => boolean = watchThreads()
  private first: { at: number; backgroundMs: number; idleMs: number } | undefined

  begin(): void {
    if (this.first !== undefined) return
    const idle = (): number => performance.eventLoopUtilization().idle
    const first = { at: performance.now(), backgroundMs: backgroundMs(), idleMs: idle() }
    this.first = first
    process.on('exit', () => {
      const { iterations, overlaps } = this
      const elapsedMs = performance.now() - first.at
      const background = (backgroundMs(elapsedMs) - first.backgroundMs) / elapsedMs
      // The compiler's threads are busy too, but the script does not wait for them.
      const pooled = Math.min(background, (idle() - first.idleMs) / elapsedMs) > 0.5
      send({ type: 'loop', iterations, overlaps, threaded: pooled || this.usesThreads() })
    })
  }

  iterated(count: number, endedAt: number, totalMs: number): void {
    this.iterations += count
    this.overlaps ||= !(endedAt - totalMs > this.lastEnd - ROUNDING_MS)
    this.lastEnd = endedAt
  }

  preemption(): undefined {}
}

/** Waits between two iterations whenever its turn is over. */
class LoopTurns implements Pacer {
  private readonly clocks: PausedClocks = new PausedClocks()
  private readonly sums: Preemption = { timedMs: 0, lostMs: 0 }
  private quota: Quota | undefined
  private samples = 0
  /** The end of the last turn's last iteration. */
  private turnBegan: number = NaN
  private timedMs = 0
  private since = { at: 0, waited: 0 }

  begin(): void {
    if (this.quota === undefined) this.wait(() => send({ type: 'ready' }))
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
