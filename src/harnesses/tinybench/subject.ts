import type { Bench, Fn, FnOptions, Task } from 'tinybench'
import { overriding } from '../batching.js'
import type { Callable, Stage } from '../host.js'
import type { Steps } from '../steps.js'

export type BenchHooks = Partial<Pick<Bench, 'setup' | 'teardown'>>

/** A task with its own hooks and its bench's, in tinybench's order. */
export function tinybenchSubject(
  task: Task,
  fn: Fn,
  { async, beforeAll, afterAll, beforeEach, afterEach }: FnOptions,
  { setup, teardown }: BenchHooks,
): Callable {
  return {
    fn,
    self: task,
    awaited: async || undefined,
    beforeEach: beforeEach?.bind(task),
    afterEach: afterEach?.bind(task),
    durationOf: (result) => overriding(result, 'overriddenDuration'),
    *around<Result>(stage: Stage, work: Steps<Result>): Steps<Result> {
      yield setup?.(task, stage)
      try {
        yield beforeAll?.call(task, stage)
        try {
          return yield* work
        } finally {
          yield afterAll?.call(task, stage)
        }
      } finally {
        yield teardown?.(task, stage)
      }
    },
  }
}
