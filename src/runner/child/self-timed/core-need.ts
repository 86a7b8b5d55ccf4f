// Finds out whether a script that times itself would still get true figures on a core that it shares.
import { performance } from 'node:perf_hooks'
import timers from 'node:timers'
import timerPromises from 'node:timers/promises'
import type { CoreNeed } from '../../protocol.js'
import { stillAlive, watchSpawns } from '../background-activity.js'
import { intercept } from '../intercept.js'
import { threadTimes } from '../thread-times.js'

/** A script waits where it sleeps for more than this share of its time. */
const MOST_ASLEEP = 0.25

/** A timer is a deadline where it is set for so many milliseconds, and the script works for this share of them. */
const DEADLINE = { ms: 10, share: 0.25 }

const realNow: () => number = performance.now.bind(performance)

export class CoreWatch {
  private readonly hasSpawned: () => boolean = watchSpawns()
  private readonly setTimer: typeof setTimeout = setTimeout
  private start: { at: number; awakeMs: number } | undefined
  private hasDeadline = false
  private hasOtherClock = false

  constructor() {
    for (const owner of [globalThis, timers])
      for (const key of ['setTimeout', 'setInterval']) intercept(owner, key, ([, ms]) => this.followTimer(ms))
    for (const key of ['setTimeout', 'setInterval'])
      intercept(timerPromises, key, ([ms]) => this.followTimer(ms))
    intercept(AbortSignal, 'timeout', ([ms]) => this.followTimer(ms))
    for (const [owner, key] of [
      [performance, 'timerify'],
      [process, 'uptime'],
    ] as const)
      intercept(owner, key, () => {
        this.hasOtherClock = true
      })
  }

  /** Called at the script's first reading of a clock. */
  begin(): void {
    this.start = { at: realNow(), awakeMs: awakeMs() }
  }

  /** Called at its end. */
  need(): CoreNeed | undefined {
    const { start } = this
    if (this.hasSpawned() || stillAlive().workers > 0) return 'threads'
    if (start === undefined || this.hasOtherClock) return 'clocks'
    if (this.hasDeadline) return 'timers'
    return awakeMs() - start.awakeMs < (1 - MOST_ASLEEP) * (realNow() - start.at) ? 'waits' : undefined
  }

  /** Sets a timer of its own beside the script's. It is due just before that, and sees how busy the thread was. */
  private followTimer(ms: unknown): void {
    if (!(Number(ms) >= DEADLINE.ms && Number(ms) < 2 ** 31) || this.hasDeadline) return
    const before = awakeMs()
    this.setTimer(() => {
      this.hasDeadline ||= awakeMs() - before > DEADLINE.share * Number(ms)
    }, Number(ms)).unref()
  }
}

/** The time in which this thread has run, or been ready to. Where the system does not tell, that is all. */
function awakeMs(): number {
  process.cpuUsage()
  const times = threadTimes()
  return times === undefined ? realNow() : times.running + times.waiting
}
