import type { Bench, Fn, FnOptions, FnReturnedObject, Task } from 'tinybench'
import { isThenable } from '../../../recorders/settle.js'
import { PhaseTotals, TASK_PHASES, type WithTaskPhases } from '../../points/phase-totals.js'
import { messageOf } from '../../text/errors.js'
import { BATCH_TIME, BatchSize, compileLoop, type Loop, overriding } from '../batching.js'
import type { TaskRecording } from '../task-recording.js'

const shared = globalThis as WithTaskPhases

/** Stands between tinybench and a task: it times each call, tells tinybench the time, and records it. */
export class RecordedTask {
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

  constructor(bench: Bench, fn: Fn, options: FnOptions, open: () => TaskRecording) {
    this.bench = bench
    this.fn = fn
    this.open = open
    this.awaited = options.async === true
    // A batch would part the hooks from their calls, and overrun a bench that counts calls and not time.
    const timed = bench.time >= 2 * BATCH_TIME * bench.iterations && bench.time > 0
    this.batchable = timed && !options.beforeEach && !options.afterEach && bench.concurrency !== 'task'
  }

  watch(task: Task): void {
    this.watching = true
    task.addEventListener('start', () => {
      this.batch.restart()
      this.recording = this.open()
    })
    task.addEventListener('error', ({ error }) => {
      this.recording ??= this.open()
      this.recording.fail(`threw: ${messageOf(error)}`)
      this.close()
    })
    task.addEventListener('complete', () => this.close())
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

  private finish(elapsed: number, calls: number, result: unknown): FnReturnedObject {
    if (this.bench.concurrency === null) shared[TASK_PHASES] = undefined
    const given = calls === 1 ? overriding(result, 'overriddenDuration') : undefined
    const cost = calls === 1 ? overriding(result, 'overriddenIterationCost') : undefined
    const duration = given ?? Math.max(0, elapsed - (this.bench.timerOverhead ?? 0))
    this.recording?.add(duration, calls)
    if (given !== undefined || cost !== undefined) this.batchable = false
    if (this.batchable) this.batch.observe(elapsed)
    return { overriddenDuration: duration / calls, overriddenIterationCost: cost ?? given ?? elapsed }
  }

  private close(): void {
    const { recording } = this
    this.recording = undefined
    shared[TASK_PHASES] = undefined
    recording?.addNote(this.phases.take(Date.now()))
    recording?.close()
  }
}
