import { inspect } from 'node:util'
import { isMainThread } from 'node:worker_threads'
import type { Bench, Fn, FnOptions, Task } from 'tinybench'
import { send } from '../../runner/child/channel.js'
import { callOnce, measure } from '../../runner/child/measure.js'
import { countName, type Shared } from '../../runner/child/threads.js'
import type { Assignment } from '../../runner/protocol.js'
import { benchmarkName, numbered } from '../names.js'
import { driveAsync, driveSync, type Steps } from '../steps.js'

/** What the script added, and what its stand-in tells tinybench. */
interface Added {
  bench: Bench
  fn: Fn
  options: FnOptions
  ms: number
  error?: unknown
}

type Drive = (steps: Steps) => void | Promise<void>

/** The system's clock for files may lag by this many milliseconds. */
const FILE_CLOCK_MS = 20

/** A bench's settings. In tinybench 3.1 to 5 they are under `opts`. */
type Settings = Partial<Pick<Bench, 'name' | 'setup' | 'teardown' | 'concurrency'>>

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
export class Takeover {
  private readonly assignment: Assignment
  private readonly taken: WeakSet<object> = new WeakSet()
  private readonly added: WeakMap<Task, Added> = new WeakMap()
  private readonly settings: WeakMap<Bench, Settings> = new WeakMap()
  private readonly names: Int32Array
  /** While tasks are listed: those that have not run yet. */
  private readonly waiting: Map<Task, Bench> | undefined
  private readonly started: WeakSet<Bench> = new WeakSet()
  private listed = false

  constructor({ assignment, names }: Shared) {
    this.assignment = assignment
    this.names = names
    if (assignment.task !== undefined) return
    const waiting = new Map<Task, Bench>()
    this.waiting = waiting
    process.on('exit', () => {
      for (const [task, bench] of waiting) {
        if (bench.getTask(task.name) !== task) continue
        const why = this.started.has(bench) ? 'cut-short' : 'never-run'
        send({ type: 'skipped', name: benchmarkName(bench.name, task.name), why })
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
    const takeover = this
    prototype.add = function (name, fn, options = {}) {
      if (typeof fn !== 'function') return add.call(this, name, fn, options)
      const added: Added = { bench: this, fn, options, ms: 1 }
      const standIn = (): { overriddenDuration: number } => {
        if ('error' in added) throw added.error
        return { overriddenDuration: added.ms }
      }
      add.call(this, name, standIn, { async: false })
      const task = this.getTask(name) as Task
      takeover.added.set(task, added)
      takeover.waiting?.set(task, this)
      return this
    }
    before(prototype, 'run', (bench) => this.start(bench, driveAsync))
    before(prototype, 'runSync', (bench) => this.start(bench, driveSync))
  }

  private start(bench: Bench, drive: Drive): void {
    this.started.add(bench)
    this.prepare(bench, drive)
  }

  /** A script may run its tasks one by one, and never its bench. */
  private takeTasks(prototype: Task, hasSetup: boolean): void {
    const methods = { run: driveAsync, warmup: driveAsync, runSync: driveSync, warmupSync: driveSync }
    for (const [method, drive] of Object.entries(methods)) {
      before(prototype, method as keyof typeof methods, (task) => {
        const added = this.added.get(task)
        if (added !== undefined) this.prepare(added.bench, drive)
        else if (this.waiting && method.startsWith('run'))
          send({ type: 'skipped', name: task.name, why: 'not-added' })
      })
    }
    if (hasSetup) return
    const { run } = prototype
    const takeover = this
    prototype.run = async function () {
      await driveAsync(takeover.perform(this))
      return run.call(this)
    }
  }

  /** The real work goes into the bench's `setup`, so that it comes after the events that tinybench sends first. */
  private prepare(bench: Bench, drive: Drive): void {
    const live = liveSettings(bench)
    const { name = bench.name, setup, teardown } = this.settings.get(bench) ?? live
    const concurrency = bench.concurrency ?? live.concurrency ?? this.settings.get(bench)?.concurrency
    this.settings.set(bench, { name, setup, teardown, concurrency })
    Object.assign(bench, { concurrency: null })
    Object.assign(live, BRIEF, {
      setup: (task: Task, mode: string) => (mode === 'run' ? drive(this.perform(task)) : undefined),
    })
  }

  private list(name: string, repeats: string | undefined): void {
    send({ type: 'task', name, repeats, inThread: !isMainThread, at: Date.now() })
    // So that a file that the script writes from now on is seen to be newer than its first task.
    if (!this.listed) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, FILE_CLOCK_MS)
    this.listed = true
  }

  private *perform(task: Task): Steps {
    const added = this.added.get(task)
    if (added === undefined) return
    this.waiting?.delete(task)
    const { name: benchName, setup, teardown, concurrency } = this.settings.get(added.bench) ?? {}
    const { task: target, callOthers, probe } = this.assignment
    const plain = benchmarkName(benchName, task.name)
    const name = numbered(plain, countName(this.names, plain))
    if (target === undefined) this.list(name, name === plain ? undefined : plain)
    const overlaps = concurrency === 'task' || (concurrency === 'bench' && added.bench.tasks.length > 1)
    const subject = {
      task,
      fn: added.fn,
      options: added.options,
      setup,
      teardown,
      concurrency: overlaps ? concurrency : undefined,
    }
    try {
      if (name === target) added.ms = yield* measure(subject)
      else if (callOthers || probe?.includes(name)) added.ms = yield* callOnce(subject)
    } catch (error) {
      added.error = error
      const message = error instanceof Error ? error.message : inspect(error)
      if (name === target) send({ type: 'threw', message, stack: (error as Error | undefined)?.stack ?? '' })
    }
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
