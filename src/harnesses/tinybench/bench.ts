import { type Fn, type FnOptions, Bench as Tinybench, type BenchOptions as TinybenchOptions } from 'tinybench'
import { isAsyncFunction } from '../batching.js'
import { TaskNames } from '../names.js'
import { TaskRecording } from '../task-recording.js'
import { RecordedTask } from './recorded-task.js'
import { TAKEOVER, type WithTakeover } from './takeover-key.js'
import { requireRecentTinybench } from './version.js'

export interface BenchOptions extends TinybenchOptions {
  /** The run folder. The default is the variable `PERFREC_OUT`; without either, nothing is recorded. */
  out?: string
  /** Also record the process's health beside each task. */
  health?: boolean
}

/** For each run folder, the names that this process has given. */
const namesIn: Map<string, TaskNames> = new Map()

/** tinybench's Bench, which also records every sample of every task but those of the warm-up. */
export class Bench extends Tinybench {
  readonly #out: string | undefined
  readonly #health: boolean | undefined

  constructor({ out = process.env.PERFREC_OUT || undefined, health, ...options }: BenchOptions = {}) {
    super(options)
    if (out !== undefined && (typeof out !== 'string' || out === ''))
      throw new TypeError('out must name a folder')
    const takeover = (globalThis as WithTakeover)[TAKEOVER]
    takeover?.(Tinybench)
    this.#out = takeover === undefined ? out : undefined
    this.#health = health
    if (this.#out !== undefined) requireRecentTinybench()
  }

  override add(name: string, fn: Fn, options: FnOptions = {}): this {
    const out = this.#out
    if (out === undefined || typeof fn !== 'function') return super.add(name, fn, options)
    let benchmark: string | undefined
    const recorded = new RecordedTask(this, fn, options, () => {
      const names = namesIn.get(out) ?? new TaskNames()
      namesIn.set(out, names)
      benchmark ??= names.next(this.name, name)
      return new TaskRecording(out, benchmark, {
        health: this.#health,
        overlapping: this.concurrency === 'task',
      })
    })
    const async = options.async ?? (isAsyncFunction(fn) || undefined)
    super.add(
      name,
      function (this: unknown) {
        return recorded.call(this)
      },
      { ...options, async },
    )
    const task = this.getTask(name)
    if (task !== undefined) recorded.watch(task)
    return this
  }
}
