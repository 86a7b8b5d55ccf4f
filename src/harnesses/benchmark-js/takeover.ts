import { createRequire } from 'node:module'
import { type Host, type Outcome, type Stated, stating } from '../host.js'
import { benchmarkName } from '../names.js'
import { driveAsync, driveSync, type Steps } from '../steps.js'
import { handoverOf } from './subject.js'
import type { BenchmarkJsTask, Library, Suite } from './types.js'

export default function takeOver(host: Host, copies: string[]): void {
  for (const file of copies) take(createRequire(file)(file), host)
}

/** Replaces a benchmark's `run`. Suites stay as they are, and so do the events that listeners get. */
function take(library: Library, host: Host): void {
  const suites = new WeakMap<BenchmarkJsTask, Suite>()
  const waiting = new Map<BenchmarkJsTask, Suite>()
  const nameOf = (bench: BenchmarkJsTask, suite: Suite | undefined): string =>
    benchmarkName(
      suite?.name,
      bench.name || (typeof bench.id === 'number' ? `<Test #${bench.id}>` : bench.id),
    )
  process.on('exit', () => {
    for (const [bench, suite] of waiting)
      host.skip(nameOf(bench, suite), suites.has(bench) ? 'cut-short' : 'never-run')
  })

  const { add, run } = library.Suite.prototype
  library.Suite.prototype.add = function (...args) {
    const { length } = this
    add.apply(this, args)
    if (this.length > length) waiting.set(this[length], this)
    return this
  }
  library.Suite.prototype.run = function (options) {
    for (const bench of Array.from(this)) {
      suites.set(bench, this)
      bench.delay = bench.options.delay = 0
    }
    return run.call(this, options)
  }

  library.prototype.run = function (options) {
    waiting.delete(this)
    this.running = false
    this.reset()
    this.running = true
    this.times.timeStamp = Date.now()
    if (emit(library, this, 'start').cancelled) return this
    const suite = suites.get(this)
    const handover = stating(handoverOf(this, library), statedBy(this, library))
    const steps = perform(
      library,
      this,
      host.offer(nameOf(this, suite), handover, suite && { holder: suite, name: suite.name }),
    )
    // An error of a listener is thrown from a timer, as it would be by benchmark.js.
    if (this.defer || (options?.async ?? this.async)) setTimeout(() => driveAsync(steps))
    else driveSync(steps)
    return this
  }

  const { runInContext } = library
  library.runInContext = (context) => {
    const other = runInContext(context)
    take(other, host)
    return other
  }
}

/** benchmark.js takes at least `minSamples` cycles of at least `initCount` calls. */
function statedBy({ minSamples, initCount }: BenchmarkJsTask, { options }: Library): Stated {
  const isDefault = minSamples === options.minSamples && initCount === options.initCount
  return { warmup: {}, run: isDefault ? {} : { calls: minSamples * initCount } }
}

function* perform(library: Library, bench: BenchmarkJsTask, offer: Steps<Outcome>): Steps {
  // A listener may print the benchmark between its cycles.
  giveResult(bench, 1)
  const outcome = yield* offer
  if ('error' in outcome) {
    bench.error = outcome.error
    bench.emit({ type: 'error', message: outcome.error })
    bench.abort()
    bench.error = outcome.error
  } else giveResult(bench, outcome.ms)
  emit(library, bench, 'cycle')
  bench.running = false
  emit(library, bench, 'complete')
}

function emit(library: Library, bench: BenchmarkJsTask, type: string): { cancelled: boolean } {
  const event = library.Event(type)
  bench.emit(event)
  return event
}

function giveResult(bench: BenchmarkJsTask, ms: number): void {
  const period = ms / 1000
  Object.assign(bench, { hz: 1 / period, count: 1, cycles: 1 })
  Object.assign(bench.stats, { mean: period, sample: Array(5).fill(period) })
  Object.assign(bench.times, { period, cycle: period, elapsed: period })
}
