// What benchmark.js times: cycles of calls, each between `setup` and `teardown`.

import { performance } from 'node:perf_hooks'
import type { Handover, Meter, SelfTimed } from '../host.js'
import { ownSource } from '../own-source.js'
import type { Steps } from '../steps.js'
import { type BeginCycle, type Cycle, joinedCycles, plainCycles } from './compile.js'
import type { BenchmarkJsTask, Library } from './types.js'

/** Cycles are made longer until they take this many milliseconds, as with benchmark.js's default `minTime`. */
const CYCLE_MS = 50

export function handoverOf(bench: BenchmarkJsTask, { prototype, support }: Library): Handover {
  return function* (take) {
    const { fn, setup, teardown, defer } = bench
    const hasHooks = setup !== prototype.setup || teardown !== prototype.teardown
    const joined = typeof fn !== 'function' || (hasHooks && support.decompilation)
    const listened = bench.listeners('cycle').length > 0
    // It never waits for a promise.
    if (!joined && !hasHooks && !defer && !listened) return yield* take({ fn, self: bench, awaited: false })
    const cycles = new Cycles(bench, joined)
    yield* take(cycles)
    cycles.end()
  }
}

class Cycles implements SelfTimed {
  private readonly bench: BenchmarkJsTask
  /** Whether the text of its hooks is joined with its own. A deferred benchmark then has that object as `this`. */
  private readonly joined: boolean
  private readonly begin: BeginCycle
  private readonly deferred: Deferred | undefined
  private cycle: Cycle | undefined
  private count = 1
  private left = 0
  private spentMs = 0
  private readonly kept: { result?: unknown } = {}
  private readonly loop = new Function(
    'fn',
    'self',
    'calls',
    ownSource(`while (calls--) this.result = fn.call(self)`),
  ).bind(this.kept)

  constructor(bench: BenchmarkJsTask, joined: boolean) {
    this.bench = bench
    this.joined = joined
    this.begin = joined ? joinedCycles(bench) : plainCycles(bench)
    this.deferred = bench.defer ? new Deferred(bench) : undefined
  }

  get waits(): boolean {
    return this.deferred !== undefined
  }

  *time(calls: number, meter?: Meter): Steps<number> {
    let ms = 0
    for (let open = calls; open > 0; ) {
      const { fn } = this.left > 0 && this.cycle ? this.cycle : this.next()
      const part = Math.min(open, this.left)
      const start = performance.now()
      const end = this.deferred
        ? ((yield this.deferred.repeat(fn, this.joined ? this.deferred : this.bench, part, meter)) as number)
        : this.repeat(fn, part, meter)
      ms += end - start
      this.spentMs += end - start
      this.left -= part
      open -= part
    }
    return ms
  }

  end(): void {
    this.cycle?.teardown()
  }

  private repeat(fn: Cycle['fn'], calls: number, meter?: Meter): number {
    meter?.open()
    this.loop(fn, this.bench, calls)
    meter?.close(calls, 0, this.kept.result)
    return performance.now()
  }

  private next(): Cycle {
    if (this.cycle !== undefined) {
      this.end()
      this.bench.emit('cycle')
      if (this.spentMs < CYCLE_MS) this.count *= 2
    }
    this.spentMs = 0
    // `setup` may read it, to prepare something for each call.
    this.left = this.bench.count = this.count
    this.cycle = this.begin(this.deferred ?? this.bench)
    return this.cycle
  }
}

/** What a deferred benchmark gets. `resolve` starts the next call at once, with no promise between. */
class Deferred {
  readonly benchmark: BenchmarkJsTask
  private onResolve: () => void = () => {}

  constructor(benchmark: BenchmarkJsTask) {
    this.benchmark = benchmark
  }

  resolve(): void {
    this.onResolve()
  }

  /** It gives the time at which the last call was resolved. */
  repeat(fn: Cycle['fn'], self: object, calls: number, meter?: Meter): Promise<number> {
    return new Promise((done, fail) => {
      let left = calls
      let calling = false
      let resolved = false
      // A loop and no recursion, since a call may be resolved before it returns.
      const go = (): void => {
        calling = true
        try {
          do {
            resolved = false
            fn.call(self, this)
          } while (resolved && left > 0)
        } catch (error) {
          fail(error)
        }
        calling = false
      }
      this.onResolve = (): void => {
        resolved = true
        if (--left === 0) {
          meter?.close(calls)
          done(performance.now())
        } else if (left > 0 && !calling) go()
      }
      if (meter === undefined) return go()
      // Once this promise is awaited, which allocates too.
      queueMicrotask(() => {
        meter.open()
        go()
      })
    })
  }
}
