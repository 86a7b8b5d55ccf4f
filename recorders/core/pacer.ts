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

/** Is told of every recorder's iterations. It may block, and then keeps that time from the clocks. */
export interface Pacer {
  /** A test begins. */
  begin(): void
  /** `endedAt` is in wall milliseconds, and NaN for an iteration that did not just end in this thread. */
  iterated(count: number, endedAt: number, totalMs: number): void
  /** So far, where it is known. */
  preemption(): Preemption | undefined
}
