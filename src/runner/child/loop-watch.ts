import { performance } from 'node:perf_hooks'
import type { Pacer } from '../../../recorders/core/pacer.js'
import { AT_WORK } from '../discovery/trace-format.js'
import { backgroundMs, stillAlive, watchSpawns } from './background-activity.js'
import { send } from './channel.js'

/** Rounding may put an iteration's begin this many milliseconds before the end of the last. */
const ROUNDING_MS = 0.002

/** A loop waits for something where that takes more than this share of its time. */
const WAITING = { forTimer: 0.2, forThreadPool: 0.5 }

/** Finds out whether a script that uses recorders itself could take turns with another. */
export class LoopWatch implements Pacer {
  private iterations = 0
  private timedMs = 0
  private lastEnd: number = -Infinity
  private sequential = true
  private begun = false
  private readonly intervals: NodeJS.Timeout[] = []

  constructor() {
    globalThis.setInterval = new Proxy(setInterval, {
      apply: (target, self, args) =>
        this.intervals[this.intervals.push(Reflect.apply(target, self, args)) - 1],
    })
  }

  begin(): void {
    if (this.begun) return
    this.begun = true
    ;(process as NodeJS.EventEmitter).emit(AT_WORK)
    const read = (busyMs = 0): number[] => [performance.eventLoopUtilization().idle, backgroundMs(busyMs)]
    const hasSpawned = watchSpawns()
    const [start, before] = [performance.now(), read()]
    process.on('exit', () => {
      const elapsedMs = performance.now() - start
      const [idleMs, otherThreadsMs] = read(elapsedMs).map((value, i) => value - before[i])
      // Timers go on while a side waits, so a loop that one of them paces would seem to run faster.
      const paced =
        this.intervals.some((timer) => timer.hasRef()) && idleMs - this.timedMs > WAITING.forTimer * elapsedMs
      send({
        type: 'loop',
        iterations: this.iterations,
        sequential: this.sequential && !paced,
        // The compiler's threads are busy too, but the script does not wait for them.
        threaded: hasSpawned() || Math.min(idleMs, otherThreadsMs) > WAITING.forThreadPool * elapsedMs,
      })
    })
  }

  iterated(count: number, endedAt: number, totalMs: number): void {
    this.iterations += count
    this.timedMs += totalMs
    // A process that outlives an iteration may be a server, and two sides at once would then share the first.
    this.sequential &&= endedAt - totalMs > this.lastEnd - ROUNDING_MS && stillAlive().processes === 0
    this.lastEnd = endedAt
  }

  preemption(): undefined {}
}
