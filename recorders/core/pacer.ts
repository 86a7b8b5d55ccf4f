import type { Traffic } from '../../src/points/notes.js'

/**
 * Where a process that `perfrec run` started keeps its `Pacer`. A baseline may have another version of perfrec
 * installed, so this key and the meaning of these methods never change.
 */
export const PACER: unique symbol = Symbol.for('perfrec.pacer')

/** How long iterations took, and the part of that in which the system ran another process instead. */
export interface Preemption {
  timedMs: number
  lostMs: number
}

/** The warm-up or the recorded part of one `load()`. */
export interface LoadStage {
  traffic: Traffic
  recorded: boolean
  /** The milliseconds that it has left, on a clock that runs only within windows. */
  leftMs(): number
  /**
   * Makes calls until there were so many or the time is up, and at a rate on to a moment at which none is open. It
   * settles once all have ended. `drainMs` is the time after the last had started.
   */
  window(quota: { calls: number; ms: number }): Promise<{ calls: number; ms: number; drainMs: number }>
}

/** Is told of every recorder's iterations. It may block, and then keeps that time from the clocks. */
export interface Pacer {
  /** A test begins. */
  begin(): void
  /** `endedAt` is in wall milliseconds, and NaN for an iteration that did not just end in this thread. */
  iterated(count: number, endedAt: number, totalMs: number): void
  /** So far, where it is known. */
  preemption(): Preemption | undefined
  /** Runs a stage to its end, in windows of its choice. The first release's pacers lack it. */
  drive?(stage: LoadStage): Promise<void>
}

export function pacerOfProcess(): Pacer | undefined {
  return (globalThis as { [PACER]?: Pacer })[PACER]
}
