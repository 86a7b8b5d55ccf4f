// Starts calls in a closed loop or on a schedule, a window at a time, and reports the latency of each.
import type { LoadNote, Traffic } from '../points/notes.js'
import { isThenable } from '../runtime/thenables.js'
import { type Flight, OpenCall, OpenCalls } from './flights.js'
import { Schedule } from './schedule.js'
import { type Alarm, systemTiming, type Timing } from './timing.js'

export type { Flight, Traffic }

export interface DriverOptions {
  traffic: Traffic
  /** A call that takes longer ends as an error. */
  timeoutMs: number
  /** Gets each call as it ends. `failure` is set where it threw, rejected or timed out, and else its `result`. */
  onEnd(latencyMs: number, failure: { cause: unknown } | undefined, result?: unknown): void
  /** Ends the window under way, without waiting for its calls. */
  signal?: AbortSignal
  /** At a rate, the most calls that are open at once. By default a second's worth, from 1,000 to 100,000. */
  maxInFlight?: number
  timing?: Timing
}

/**
 * No call starts after so many `calls`, or after `ms`. At a rate, a window goes on past `calls` until a moment at which
 * no call is open, so that a pause never empties a queue, and the calls that came due within `ms` may start a little
 * after it. Either may be `Infinity`.
 */
export interface Quota {
  calls: number
  ms: number
}

export interface Window {
  calls: number
  ms: number
  /** The part of `ms` after the last call had started. */
  drainMs: number
}

/** The event loop is asked to turn after this long, and has as long again to do so. */
const BREATH_MS = 1
/** Calls that were due within a window may start this long after it, so that a hiccup at its end loses none. */
const GRACE_MS = 250

/** The window under way. */
interface Run {
  quota: Quota
  calls: number
  /** On the driver's clock. */
  fromMs: number
  lastStartAt: number
  resolve(window: Window): void
  reject(error: unknown): void
}

export class Driver {
  private readonly call: (flight: Flight) => unknown
  private readonly options: DriverOptions
  private readonly timing: Timing
  private readonly schedule: Schedule | undefined
  private readonly places: number
  private readonly open: OpenCalls = new OpenCalls()
  private readonly nextStart: Alarm
  private readonly nextTimeout: Alarm
  private readonly nextBreath: Alarm
  private run: Run | undefined
  /** The reading of `timing` at which the driver's clock was 0, had it never stopped. Fields that end in `At` are such readings. */
  private originAt = 0
  private stoppedMs = 0
  /** When the last place to be taken was given up. */
  private fullUntilAt: number = -Infinity
  /** When the event loop was last seen to turn. */
  private breathedAt = 0
  /** When it was asked to turn, until it has. */
  private askedAt: number | undefined
  private sweeping = false

  constructor(call: (flight: Flight) => unknown, options: DriverOptions) {
    const { traffic, maxInFlight, timing = systemTiming } = options
    this.call = call
    this.options = options
    this.timing = timing
    if ('rate' in traffic) {
      this.schedule = new Schedule(traffic.rate)
      this.places = maxInFlight ?? Math.min(Math.max(Math.ceil(traffic.rate), 1000), 100_000)
    } else this.places = traffic.clients
    this.nextStart = timing.alarm(this.resume, () => this.open.count === 0)
    this.nextBreath = timing.alarm(this.resume)
    this.nextTimeout = timing.alarm(this.sweep)
  }

  /** The calls that have started and not ended. */
  get inFlight(): number {
    return this.open.count
  }

  /** Milliseconds on a clock that starts at 0 and runs only within windows. */
  now(): number {
    return this.run === undefined ? this.stoppedMs : this.timing.now() - this.originAt
  }

  /** Starts calls until the quota is used, and settles once all have ended. It rejects with what `onEnd` throws. */
  window(quota: Quota): Promise<Window> {
    const { signal } = this.options
    if (this.run !== undefined) return Promise.reject(new Error('a window of load is under way already'))
    if (signal?.aborted) return Promise.resolve({ calls: 0, ms: 0, drainMs: 0 })
    return new Promise((resolve, reject) => {
      signal?.addEventListener('abort', this.abort)
      const now = this.timing.now()
      this.run = { quota, calls: 0, fromMs: this.stoppedMs, lastStartAt: now, resolve, reject }
      this.originAt = now - this.stoppedMs
      this.fullUntilAt = -Infinity
      this.resume()
    })
  }

  /** The traffic of all windows so far, and whether it kept to its schedule. */
  note(): LoadNote {
    return this.schedule?.note() ?? { kind: 'load', clients: this.places }
  }

  private readonly resume = (): void => {
    this.breathedAt = this.timing.now()
    this.askedAt = undefined
    this.advance()
  }

  /** Starts the calls that may start now, and ends the window once it is over. */
  private advance(): void {
    for (let run = this.run; run !== undefined; run = this.run) {
      const now = this.timing.now()
      const dueAt =
        this.schedule === undefined ? this.nextInLoop(run, now) : this.nextOnSchedule(run, now, this.schedule)
      if (dueAt === undefined || this.mustBreathe(now)) return
      run.calls++
      run.lastStartAt = now
      this.schedule?.start(now - dueAt, dueAt < this.fullUntilAt)
      this.start(new OpenCall(dueAt, now))
    }
  }

  /**
   * Whether the event loop has to turn first. Calls that end at once would keep timers, I/O and the abort signal
   * waiting for good. It is asked to turn ahead of need, so calls that wait for I/O are seldom held up.
   */
  private mustBreathe(now: number): boolean {
    if (this.askedAt !== undefined) return now - this.askedAt > BREATH_MS
    if (now - this.breathedAt > BREATH_MS) {
      this.askedAt = now
      this.nextBreath.set(-Infinity)
    }
    return false
  }

  /** `now`, where a client may make its next call. */
  private nextInLoop({ quota, calls, fromMs }: Run, now: number): number | undefined {
    if (calls < quota.calls && now < this.originAt + fromMs + quota.ms)
      return this.open.count < this.places ? now : undefined
    if (this.open.count === 0) this.close()
    return undefined
  }

  /** When the next call was due, where it may start. Otherwise the alarm is set for when it may. */
  private nextOnSchedule({ quota, calls, fromMs }: Run, now: number, schedule: Schedule): number | undefined {
    const endMs = fromMs + quota.ms
    const endAt = this.originAt + endMs
    const dueAt = this.originAt + schedule.nextDueMs
    const idle = this.open.count === 0
    const wanted = schedule.nextDueMs < endMs
    if (now >= (wanted ? endAt + GRACE_MS : endAt)) {
      schedule.owe(endMs)
      if (idle) this.close()
    } else if (idle && calls >= quota.calls && (dueAt > now || calls === 0)) this.close()
    else if (!wanted) this.nextStart.set(endAt)
    else if (dueAt > now) this.nextStart.set(dueAt)
    else if (this.open.count < this.places) return dueAt
    return undefined
  }

  private start(call: OpenCall): void {
    this.open.add(call)
    let result: unknown
    try {
      result = this.call(call)
      if (isThenable(result)) {
        this.watchTimeouts()
        Promise.resolve(result).then(
          (value: unknown) => this.settle(call, undefined, value),
          (cause: unknown) => this.settle(call, { cause }),
        )
        return
      }
    } catch (cause) {
      this.end(call, { cause })
      return
    }
    this.end(call, undefined, result)
  }

  private settle(call: OpenCall, failure: { cause: unknown } | undefined, result?: unknown): void {
    if (!call.open) return
    this.end(call, failure, result)
    this.advance()
  }

  private end(call: OpenCall, failure: { cause: unknown } | undefined, result?: unknown): void {
    if (!call.open) return
    const now = this.timing.now()
    const { timeoutMs } = this.options
    if (this.open.count === this.places) this.fullUntilAt = now
    this.open.remove(call)
    const timeout = now >= call.startedAt + timeoutMs ? { cause: timedOut(timeoutMs) } : undefined
    try {
      this.options.onEnd(now - call.dueAt, failure ?? timeout, result)
    } catch (error) {
      this.run?.reject(error)
      this.close(error)
    }
    if (timeout !== undefined) call.abort(timeout.cause)
  }

  private watchTimeouts(): void {
    const { oldest } = this.open
    if (this.sweeping || oldest === undefined) return
    this.sweeping = true
    this.nextTimeout.set(oldest.startedAt + this.options.timeoutMs)
  }

  /** Ends the calls that have timed out. */
  private readonly sweep = (): void => {
    const { open, options } = this
    const now = this.timing.now()
    while (open.oldest !== undefined && now >= open.oldest.startedAt + options.timeoutMs)
      this.end(open.oldest, undefined)
    this.sweeping = false
    this.watchTimeouts()
    this.resume()
  }

  private readonly abort = (): void => {
    const { run } = this
    if (run !== undefined) this.schedule?.owe(Math.min(this.now() - GRACE_MS, run.fromMs + run.quota.ms))
    this.close(this.options.signal?.reason)
  }

  /** Ends the window. Calls that are still open are aborted with `reason`, and never reported. */
  private close(reason?: unknown): void {
    const { run, open } = this
    if (run === undefined) return
    this.stoppedMs = this.now()
    this.run = undefined
    this.sweeping = false
    for (const alarm of [this.nextStart, this.nextTimeout, this.nextBreath]) alarm.clear()
    this.options.signal?.removeEventListener('abort', this.abort)
    const drainMs = this.originAt + this.stoppedMs - run.lastStartAt
    run.resolve({ calls: run.calls - open.count, ms: this.stoppedMs - run.fromMs, drainMs })
    for (let call = open.oldest; call !== undefined; call = open.oldest) {
      open.remove(call)
      call.abort(reason)
    }
  }
}

function timedOut(timeoutMs: number): Error {
  return Object.assign(new Error(`the call timed out after ${timeoutMs} ms`), { name: 'TimeoutError' })
}
