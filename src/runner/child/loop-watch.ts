import { performance } from 'node:perf_hooks'
import type { LoadStage, Pacer } from '../../../recorders/core/pacer.js'
import { AT_WORK } from '../discovery/trace-format.js'
import type { LoadTraits } from '../protocol.js'
import { backgroundMs, childIds, stillAlive, watchSpawns } from './background-activity.js'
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
  private load: LoadTraits | undefined
  /** The stages under way, and the iterations within stages that were none of their calls. */
  private stages = 0
  private strangers = 0
  /** Whether a load had threads, or more processes than one server. */
  private loadThreaded = false
  /** Whether there were iterations outside any load. */
  private looped = false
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
        sequential: this.sequential && !(paced && this.looped) && this.load?.beside === undefined,
        // The compiler's threads are busy too, but the script does not wait for them.
        threaded:
          this.loadThreaded ||
          (this.looped && hasSpawned()) ||
          Math.min(idleMs, otherThreadsMs) > WAITING.forThreadPool * elapsedMs,
        load: this.load,
      })
    })
  }

  iterated(count: number, endedAt: number, totalMs: number): void {
    this.iterations += count
    if (this.stages > 0) {
      this.strangers++
      return
    }
    this.looped = true
    this.timedMs += totalMs
    // A process that outlives an iteration may be a server, and two sides at once would then share the first.
    this.sequential &&= endedAt - totalMs > this.lastEnd - ROUNDING_MS && stillAlive().processes === 0
    this.lastEnd = endedAt
  }

  async drive(stage: LoadStage): Promise<void> {
    this.begin()
    this.load ??= { served: false }
    const { load } = this
    const [hasSpawned, servers] = [watchSpawns(), childIds().length]
    load.served ||= servers > 0
    if (this.stages++ > 0) load.beside = 'load'
    try {
      const { calls, ms } = await stage.window({ calls: Infinity, ms: stage.leftMs() })
      if (stage.recorded) this.strangers -= calls
      this.timedMs += ms
    } finally {
      this.stages--
    }
    if (this.strangers > 0) load.beside ??= 'recorder'
    this.loadThreaded ||= hasSpawned() || servers > 1 || stillAlive().workers > 0
    this.lastEnd = performance.timeOrigin + performance.now()
  }

  preemption(): undefined {}
}
