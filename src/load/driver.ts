// Starts calls in a closed loop or on a schedule, a window at a time, and reports the latency of each.
import type { LoadNote } from '../points/notes.js'

/** So many calls at once, or so many a second. */
export type Traffic = { clients: number } | { rate: number }

/** What a call is given. */
export interface Flight {
  /** Aborts once the call has timed out. It is made on first use, so a call that ignores it pays nothing. */
  readonly signal: AbortSignal
}

export interface DriverOptions {
  traffic: Traffic
  /** A call that takes longer ends as an error. */
  timeoutMs: number
  /** Gets each call as it ends. `failure` is set where it threw, rejected or timed out. */
  onEnd(latencyMs: number, failure: { cause: unknown } | undefined): void
  /** Ends the window under way, without waiting for its calls. */
  signal?: AbortSignal
}

/**
 * No call starts after so many `calls`, or after `ms`. At a rate, a window goes on past `calls` until a moment at which
 * no call is open, so that a pause never empties a queue.
 */
export interface Quota {
  calls: number
  ms: number
}

export interface Window {
  calls: number
  ms: number
}

export declare class Driver {
  constructor(call: (flight: Flight) => unknown, options: DriverOptions)
  /** Milliseconds on a clock that starts at 0 and runs only within windows. */
  now(): number
  /** Starts calls until the quota is used, and settles once all have ended. */
  window(quota: Quota): Promise<Window>
  /** The traffic of all windows so far, and whether it kept to its schedule. */
  note(): LoadNote
}
