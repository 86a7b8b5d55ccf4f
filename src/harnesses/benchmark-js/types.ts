// The parts of benchmark.js 2 that are used.

/** A function, or the text of its body. */
export type Code = string | ((this: unknown, deferred?: unknown) => unknown)

export interface BenchmarkJsTask {
  id: number | string
  name?: string
  fn: Code
  setup: Code
  teardown: Code
  options: { delay?: number }
  async?: boolean
  defer?: boolean
  delay?: number
  running: boolean
  minSamples: number
  initCount: number
  /** The calls of a cycle. */
  count: number
  error?: unknown
  stats: object
  times: { timeStamp: number }
  emit(event: unknown): void
  listeners(type: string): unknown[]
  reset(): void
  abort(): void
  run(this: BenchmarkJsTask, options?: { async?: boolean }): BenchmarkJsTask
}

export interface Suite extends ArrayLike<BenchmarkJsTask> {
  name?: string
  add(this: Suite, ...args: unknown[]): Suite
  run(this: Suite, options?: object): Suite
}

export interface Library {
  prototype: BenchmarkJsTask
  options: Pick<BenchmarkJsTask, 'minSamples' | 'initCount'>
  /** A script may turn `decompilation` off, so that its hooks are called as they are. */
  support: { decompilation: boolean }
  Suite: { prototype: Suite }
  Event(type: string): { cancelled: boolean }
  runInContext(context?: object): Library
}
