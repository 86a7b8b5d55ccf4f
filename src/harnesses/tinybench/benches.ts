import type { Bench, Fn, FnOptions, Task } from 'tinybench'
import type { Host, Outcome } from '../host.js'
import { benchmarkName } from '../names.js'
import { driveAsync, driveSync, type Steps } from '../steps.js'
import { type Lengths, statedBy } from './stated.js'
import { tinybenchSubject } from './subject.js'

/** What the script added, and what its stand-in tells tinybench. */
interface Added {
  bench: Bench
  fn: Fn
  options: FnOptions
  outcome: Outcome
  /** The lengths of a bench that was given no options. */
  defaults: Lengths
  warmedUp?: true
}

type Drive = (steps: Steps) => void | Promise<void>

/** A bench's settings. In tinybench 3.1 to 5 they are under `opts`. */
type Settings = Partial<Pick<Bench, 'name' | 'setup' | 'teardown' | 'concurrency'>> & Lengths

const BRIEF = {
  time: 0,
  iterations: 1,
  warmupTime: 0,
  warmupIterations: 1,
  concurrency: null,
  teardown: () => {},
}

/**
 * Makes a script's benches obey the runner. tinybench gets only stand-ins, which let the script go on to
 * its end with a result for every task. The real tasks and hooks are called from here.
 */
export class Benches {
  private readonly host: Host
  private readonly taken: WeakSet<object> = new WeakSet()
  private readonly added: WeakMap<Task, Added> = new WeakMap()
  private readonly settings: WeakMap<Bench, Settings> = new WeakMap()
  /** While tasks are listed: those that have not run yet. */
  private readonly waiting: Map<Task, Bench> | undefined
  /** The benches that were run, each with an object that stands for its latest run. */
  private readonly started: WeakMap<Bench, object> = new WeakMap()

  constructor(host: Host) {
    this.host = host
    if (!host.listing) return
    const waiting = new Map<Task, Bench>()
    this.waiting = waiting
    process.on('exit', () => {
      for (const [task, bench] of waiting) {
        if (bench.getTask(task.name) !== task) continue
        const why = this.started.has(bench) ? 'cut-short' : 'never-run'
        host.skip(benchmarkName(bench.name, task.name), why)
      }
    })
  }

  take(prototype: Bench): void {
    if (this.taken.has(prototype)) return
    this.taken.add(prototype)
    const { add } = prototype
    const example = new (prototype.constructor as typeof Bench)()
    example.add('', async () => {})
    this.takeTasks(Object.getPrototypeOf(example.getTask('')), 'setup' in liveSettings(example))
    const benches = this
    prototype.add = function (name, fn, options = {}) {
      if (typeof fn !== 'function') return add.call(this, name, fn, options)
      const added: Added = { bench: this, fn, options, outcome: { ms: 1 }, defaults: liveSettings(example) }
      const standIn = (): { overriddenDuration: number } => {
        if ('error' in added.outcome) throw added.outcome.error
        return { overriddenDuration: added.outcome.ms }
      }
      add.call(this, name, standIn, { async: false })
      const task = this.getTask(name) as Task
      benches.added.set(task, added)
      benches.waiting?.set(task, this)
      return this
    }
    before(prototype, 'run', (bench) => this.start(bench, driveAsync))
    before(prototype, 'runSync', (bench) => this.start(bench, driveSync))
  }

  private start(bench: Bench, drive: Drive): void {
    this.started.set(bench, {})
    this.prepare(bench, drive)
  }

  /** A script may run its tasks one by one, and never its bench. */
  private takeTasks(prototype: Task, hasSetup: boolean): void {
    const methods = { run: driveAsync, warmup: driveAsync, runSync: driveSync, warmupSync: driveSync }
    for (const [method, drive] of Object.entries(methods)) {
      before(prototype, method as keyof typeof methods, (task) => {
        const added = this.added.get(task)
        const isRun = method.startsWith('run')
        if (added === undefined) return isRun ? this.host.skip(task.name, 'not-added') : undefined
        if (!isRun) added.warmedUp = true
        this.prepare(added.bench, drive)
      })
    }
    if (hasSetup) return
    const { run } = prototype
    const benches = this
    prototype.run = async function () {
      await driveAsync(benches.perform(this))
      return run.call(this)
    }
  }

  /** The real work goes into the bench's `setup`, so that it comes after the events that tinybench sends first. */
  private prepare(bench: Bench, drive: Drive): void {
    const live = liveSettings(bench)
    const given = this.settings.get(bench) ?? live
    const { name = bench.name, setup, teardown, iterations, time, warmupIterations, warmupTime } = given
    const concurrency = bench.concurrency ?? live.concurrency ?? this.settings.get(bench)?.concurrency
    this.settings.set(bench, {
      name,
      setup,
      teardown,
      concurrency,
      iterations,
      time,
      warmupIterations,
      warmupTime,
    })
    Object.assign(bench, { concurrency: null })
    Object.assign(live, BRIEF, {
      setup: (task: Task, mode: string) => (mode === 'run' ? drive(this.perform(task)) : undefined),
    })
  }

  private *perform(task: Task): Steps {
    const added = this.added.get(task)
    if (added === undefined) return
    this.waiting?.delete(task)
    const { name, concurrency, ...settings } = this.settings.get(added.bench) ?? {}
    const overlaps = concurrency === 'task' || (concurrency === 'bench' && added.bench.tasks.length > 1)
    const group = { holder: this.started.get(added.bench) ?? added.bench, name }
    added.outcome = yield* this.host.offer(
      benchmarkName(name, task.name),
      (take) =>
        take({
          ...tinybenchSubject(task, added.fn, added.options, settings),
          stated: statedBy(settings, added.warmedUp === true, added.defaults),
          concurrency: overlaps ? concurrency : undefined,
        }),
      group,
    )
  }
}

function liveSettings(bench: Bench): Settings {
  return (bench as { opts?: Settings }).opts ?? bench
}

/** Does something first whenever a method is called. Old versions of tinybench lack some methods. */
function before<Owner>(prototype: Owner, method: keyof Owner, action: (self: Owner) => void): void {
  const original = prototype[method]
  if (typeof original !== 'function') return
  prototype[method] = function (this: Owner, ...args: unknown[]): unknown {
    action(this)
    return original.apply(this, args)
  } as Owner[keyof Owner]
}
