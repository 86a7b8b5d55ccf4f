/** A call that takes less than this many milliseconds is lost in the cost of reading the clock. */
export const FASTEST_TIMED = 0.001

/** The least that a batch of such calls should take, in milliseconds. */
export const BATCH_TIME = 0.02

/** So many short samples in a row are no accident. */
const STREAK = 8

/** Calls a task so many times, with `self` as its `this`. */
export type Loop = (self: unknown, calls: number) => unknown

let loops = 0

/**
 * A loop of the task's own. One loop for all tasks would have the first task inlined and the later ones not,
 * so that their order decided which of two fast functions wins. Results are kept, so that the work is too.
 */
export function compileLoop(fn: () => unknown, awaited: boolean): Loop {
  const source = `// ${loops++}
    const kept = { result: undefined }
    return ${awaited ? 'async' : ''} (self, calls) => {
      for (let i = 0; i < calls; i++) kept.result = ${awaited ? 'await' : ''} fn.call(self)
      return kept.result
    }`
  return new Function('fn', source)(fn) as Loop
}

/** How many calls of this many milliseconds to time at once. */
export function batchFor(callMs: number): number {
  return callMs < FASTEST_TIMED ? Math.ceil(BATCH_TIME / Math.max(callMs, 1e-7)) : 1
}

/** Finds how many calls to time at once. It starts at one, and doubles while samples are too short. */
export class BatchSize {
  calls = 1
  private streak = 0

  observe(elapsed: number): void {
    this.streak = elapsed < (this.calls === 1 ? FASTEST_TIMED : BATCH_TIME) ? this.streak + 1 : 0
    if (this.streak < STREAK || this.calls >= 2 ** 20) return
    this.streak = 0
    this.calls *= 2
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
