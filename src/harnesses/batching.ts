import { ownSource } from './own-source.js'

/** A call that takes less than this many milliseconds is lost in the cost of reading the clock. */
const FASTEST_TIMED = 0.001

/** The least that a batch of such calls should take, in milliseconds. */
export const BATCH_TIME = 0.02

/** Whether a task is that fast goes by its mean over so many calls, among which a rare slow one counts too. */
const WINDOW = 1024

/** The most calls in a batch, which bounds the wait where a task turns slow. */
const MOST_CALLS = 10_000

/** Calls a task so many times, with `self` as its `this`. */
export type Loop = (self: unknown, calls: number) => unknown

/**
 * A loop of the task's own. One loop for all tasks would have the first task inlined and the later ones not,
 * so that their order decided which of two fast functions wins. Results are kept, so that the work is too.
 */
export function compileLoop(fn: () => unknown, awaited: boolean): Loop {
  const source = `const kept = { result: undefined }
    return ${awaited ? 'async' : ''} (self, calls) => {
      for (let i = 0; i < calls; i++) kept.result = ${awaited ? 'await' : ''} fn.call(self)
      return kept.result
    }`
  return new Function('fn', ownSource(source))(fn) as Loop
}

/** How many calls of this many milliseconds to time at once. */
export function batchFor(callMs: number): number {
  return callMs < FASTEST_TIMED ? Math.min(MOST_CALLS, Math.ceil(BATCH_TIME / callMs)) : 1
}

/** Follows how many calls to time at once, as a task's speed changes. */
export class BatchSize {
  calls = 1
  private seen = 0
  private sum = 0

  observe(elapsed: number): void {
    if (this.calls > 1) {
      if (elapsed < BATCH_TIME) this.calls = Math.min(MOST_CALLS, 2 * this.calls)
      else if (elapsed > 10 * BATCH_TIME) this.calls = Math.ceil((this.calls * BATCH_TIME) / elapsed)
      return
    }
    this.sum += elapsed
    if (++this.seen < WINDOW) return
    this.calls = batchFor(this.sum / WINDOW)
    this.seen = 0
    this.sum = 0
  }

  /** Goes back to a small batch, because the task may now do something else. */
  restart(): void {
    this.calls = Math.min(this.calls, 64)
  }
}

/** A duration in milliseconds that a task gave in place of the clock's, as tinybench allows. */
export function overriding(
  result: unknown,
  key: 'overriddenDuration' | 'overriddenIterationCost',
): number | undefined {
  if (typeof result !== 'object' || result === null || !(key in result)) return undefined
  const value = (result as Record<string, unknown>)[key]
  return typeof value === 'number' && Number.isFinite(value) && value >= 0 ? value : undefined
}

export function isAsyncFunction(fn: unknown): boolean {
  return (fn as { [Symbol.toStringTag]?: string } | undefined)?.[Symbol.toStringTag] === 'AsyncFunction'
}
