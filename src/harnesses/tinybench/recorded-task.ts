import type { Bench, Fn, FnOptions, FnReturnedObject, Task, TimestampProvider } from 'tinybench'
import { PhaseTotals, TASK_PHASES, type WithTaskPhases } from '../../points/phase-totals.js'
import { messageOf } from '../../runtime/errors.js'
import { isThenable } from '../../runtime/thenables.js'
import { BATCH_TIME, BatchSize, compileLoop, type Loop, overriding } from '../batching.js'
import { ClockFloor } from '../clock-floor.js'
import type { TaskRecording } from '../task-recording.js'
import { Overflow } from './overflow.js'

const shared = globalThis as WithTaskPhases

/** Stands between tinybench and a task: it times each call, tells tinybench the time, and records it. */
export class RecordedTask {
  readonly overflow: Overflow
  private readonly bench: Bench
  private readonly fn: Fn
  private readonly open: () => TaskRecording
  private readonly batch: BatchSize = new BatchSize()
  private batchable: boolean
  private loop: Loop | undefined
  /** Whether any call may return a promise. */
  private awaited: boolean
  private watching = false
  private readonly phases: PhaseTotals = new PhaseTotals()
  private recording: TaskRecording | undefined
  /** Absent once a sample is not the time of one call by the clock. */
  private floor: ClockFloor | undefined
  /** The samples that tinybench has yet to take: one, unless calls overlap. */
  private readonly untaken: number[] = []

  constructor(bench: Bench, fn: Fn, options: FnOptions, open: () => TaskRecording) {
    this.bench = bench
    this.fn = fn
    this.open = open
    this.overflow = new Overflow(bench, options, (task) => this.call(task))
    this.awaited = options.async === true
    // A batch would part the hooks from their calls, and overrun a bench that counts calls and not time.
    const timed = bench.time >= 2 * BATCH_TIME * bench.iterations && bench.time > 0
    this.batchable = timed && !options.beforeEach && !options.afterEach && bench.concurrency !== 'task'
  }

  /**
   * The clock to create tinybench's task with, which turns its readings into our samples. Returning an
   * `overriddenDuration` would be plainer, but tinybench keeps a Set of those, which doubles its memory.
   */
  clock(real: TimestampProvider): TimestampProvider {
    const { name, fn, fromMs } = real
    return { name, fn, fromMs, toMs: (elapsed) => this.untaken.shift() ?? real.toMs(elapsed) }
  }

  watch(task: Task): void {
    this.watching = true
    this.overflow.watch(task)
    task.addEventListener('start', () => {
      this.batch.restart()
      this.untaken.length = 0
      this.floor = new ClockFloor()
      this.recording = this.open()
    })
    task.addEventListener('error', ({ error }) => this.fail(`threw: ${messageOf(error)}`))
    task.addEventListener('complete', () => this.close())
  }

  fail(cause: string): void {
    this.floor = undefined
    this.recording ??= this.open()
    this.recording.fail(cause)
    this.close()
  }

  /** One sample. */
  call(self: unknown): unknown {
    const { bench } = this
    const { calls } = this.batch
    if (calls > 1) this.loop ??= compileLoop(this.fn, this.awaited)
    if (this.recording !== undefined) shared[TASK_PHASES] = this.phases
    const start = bench.now()
    const result = calls > 1 ? this.loop?.(self, calls) : this.fn.call(self)
    const promised = isThenable(result)
    if (promised && !this.awaited) this.loop = undefined
    this.awaited ||= promised
    // tinybench tries a task as it is added, to see whether it is async.
    if (!this.watching) return result
    if (!promised) return this.finish(bench.now() - start, calls, result)
    return Promise.resolve(result).then((value) => this.finish(bench.now() - start, calls, value))
  }

  private finish(elapsed: number, calls: number, result: unknown): FnReturnedObject | undefined {
    if (this.bench.concurrency === null) shared[TASK_PHASES] = undefined
    const given = calls === 1 ? overriding(result, 'overriddenDuration') : undefined
    const cost = calls === 1 ? overriding(result, 'overriddenIterationCost') : undefined
    const overhead = this.bench.timerOverhead ?? 0
    const duration = given ?? Math.max(0, elapsed - overhead)
    this.recording?.add(duration, calls)
    if (calls > 1 || given !== undefined) this.floor = undefined
    this.floor?.observe(elapsed)
    if (given !== undefined || cost !== undefined) this.batchable = false
    if (this.batchable) this.batch.observe(elapsed)
    const last = this.overflow.add(duration / calls, cost ?? given ?? elapsed)
    if (this.overflow.active) return undefined
    // tinybench takes the overhead off each sample itself.
    this.untaken.push(calls === 1 ? elapsed : duration / calls + overhead)
    if (last) return { overriddenDuration: given, overriddenIterationCost: Number.MAX_VALUE }
    if (calls > 1) return { overriddenIterationCost: elapsed }
    if (given === undefined && cost === undefined) return undefined
    return { overriddenDuration: given, overriddenIterationCost: cost }
  }

  private close(): void {
    const { recording } = this
    this.recording = undefined
    shared[TASK_PHASES] = undefined
    recording?.addNote(this.phases.take(Date.now()))
    recording?.addFindings(this.floor?.findingsFor(recording.name) ?? [])
    recording?.close()
  }
}
