import { inspect } from 'node:util'
import type { Bench, Fn, FnOptions, Task } from 'tinybench'
import { TaskNames } from '../names.js'
import type { Assignment } from '../protocol.js'
import { send } from './channel.js'
import { callOnce, measure } from './measure.js'
import { driveAsync, driveSync, type Steps } from './steps.js'

/** What the script added, and what its stand-in tells tinybench. */
interface Added {
  fn: Fn
  options: FnOptions
  ms: number
  error?: unknown
}

/** A bench's settings. Before tinybench 6 they are under `opts`. */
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
  private readonly names: TaskNames = new TaskNames()

  constructor(assignment: Assignment) {
    this.assignment = assignment
  }

  take(prototype: Bench): void {
    if (this.taken.has(prototype)) return
    this.taken.add(prototype)
    const { add, run, runSync } = prototype
    const takeover = this
    prototype.add = function (name, fn, options = {}) {
      if (typeof fn !== 'function') return add.call(this, name, fn, options)
      const added: Added = { fn, options, ms: 1 }
      const standIn = (): { overriddenDuration: number } => {
        if ('error' in added) throw added.error
        return { overriddenDuration: added.ms }
      }
      add.call(this, name, standIn, { async: false })
      takeover.added.set(this.getTask(name) as Task, added)
      return this
    }
    prototype.run = function () {
      takeover.prepare(this, driveAsync)
      return run.call(this)
    }
    prototype.runSync = function () {
      takeover.prepare(this, driveSync)
      return runSync.call(this)
    }
  }

  /** The real work goes into the bench's `setup`, so that it comes after the events that tinybench sends first. */
  private prepare(bench: Bench, drive: (steps: Steps) => void | Promise<void>): void {
    const live = (bench as { opts?: Settings }).opts ?? bench
    const { name = bench.name, setup, teardown } = this.settings.get(bench) ?? live
    const concurrency = bench.concurrency ?? live.concurrency ?? this.settings.get(bench)?.concurrency
    const settings = { name, setup, teardown, concurrency }
    this.settings.set(bench, settings)
    Object.assign(bench, { concurrency: null })
    Object.assign(live, BRIEF, {
      setup: (task: Task, mode: string) =>
        mode === 'run' ? drive(this.perform(task, settings, bench.tasks.length)) : undefined,
    })
  }

  private *perform(
    task: Task,
    { name: benchName, setup, teardown, concurrency }: Settings,
    tasks: number,
  ): Steps {
    const added = this.added.get(task)
    if (added === undefined) return
    const { task: target, callOthers } = this.assignment
    const name = this.names.next(benchName, task.name)
    if (target === undefined) send({ type: 'task', name })
    const overlaps = concurrency === 'task' || (concurrency === 'bench' && tasks > 1)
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
      else if (callOthers) added.ms = yield* callOnce(subject)
    } catch (error) {
      added.error = error
      const message = error instanceof Error ? error.message : inspect(error)
      if (name === target) send({ type: 'threw', message, stack: (error as Error | undefined)?.stack ?? '' })
    }
  }
}
