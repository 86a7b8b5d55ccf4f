import { inspect } from 'node:util'
import { isMainThread } from 'node:worker_threads'
import type { Group, Handover, Host, Outcome, SkipCause } from '../../harnesses/host.js'
import { numbered } from '../../harnesses/names.js'
import type { Steps } from '../../harnesses/steps.js'
import { FILE_CLOCK_MS } from '../../runtime/duration.js'
import { AT_WORK } from '../discovery/trace-format.js'
import type { Assignment, Begin, Done } from '../protocol.js'
import { receive, send } from './channel.js'
import { Calls } from './instruments/calls.js'
import { Coverage } from './instruments/coverage.js'
import { Profiler } from './instruments/profiler.js'
import { Scale } from './instruments/scale.js'
import { Timer } from './instruments/timer.js'
import { callOnce, type Instrument, type OneCall, serveTask } from './serve-task.js'
import { countName, type Shared } from './threads.js'

/** What a task that was not called is said to take, in milliseconds. */
const PLACEHOLDER_MS = 1

const INSTRUMENTS = { timer: Timer, profiler: Profiler, coverage: Coverage, scale: Scale }

/** Does with each task of one thread what the assignment says. */
export class TaskHost implements Host {
  readonly listing: boolean
  private readonly assignment: Assignment
  private readonly names: Int32Array
  /** The tasks to serve or to probe. */
  private readonly chosen: Set<string>
  private listed = false
  private readonly groupIds: WeakMap<object, string> = new WeakMap()
  /** Set while a task is served. It settles once that is over. */
  private serving: Promise<void> | undefined

  constructor({ assignment, names }: Shared) {
    this.assignment = assignment
    this.names = names
    const { purpose } = assignment
    this.listing = purpose.mode !== 'task'
    this.chosen = new Set('tasks' in purpose ? purpose.tasks : [])
  }

  *offer(plain: string, handover: Handover, group?: Group): Steps<Outcome> {
    const { purpose, callOthers } = this.assignment
    const name = numbered(plain, countName(this.names, plain))
    if (this.listing) this.list(name, name === plain ? undefined : plain, group)
    const isChosen = this.chosen.has(name)
    if (isChosen && purpose.mode === 'task') return yield* this.serve(name, handover, purpose.instrument)
    const outcome =
      isChosen || callOthers ? yield* this.call(name, handover, isChosen) : { ms: PLACEHOLDER_MS }
    if (this.listing) (process as NodeJS.EventEmitter).emit(AT_WORK, true)
    return outcome
  }

  skip(name: string, why: SkipCause): void {
    if (this.listing) send({ type: 'skipped', name, why })
  }

  private *serve(name: string, handover: Handover, measuring: keyof typeof INSTRUMENTS): Steps<Outcome> {
    try {
      // Benches that run side by side have to share the one channel.
      while (this.serving !== undefined) yield this.serving
    } catch {
      // One that cannot wait is left out, and the runner asks for it again.
      return { ms: PLACEHOLDER_MS }
    }
    let release = (): void => {}
    this.serving = new Promise((resolve) => {
      release = resolve
    })
    let result: { ms: number; done?: Done } = { ms: PLACEHOLDER_MS }
    try {
      yield* handover(function* (subject) {
        send({ type: 'reached', task: name, stated: subject.stated })
        const begin = receive<Begin>()
        const { warmUp, unmeasured, collect } = begin
        if (collect) globalThis.gc?.()
        const instrument: Instrument = unmeasured
          ? new Calls(subject)
          : new INSTRUMENTS[measuring](subject, name, begin)
        yield* serveTask(subject, instrument, warmUp)
        if (instrument.result) result = yield* instrument.result()
      })
      send({ type: 'done', ...result.done })
      return { ms: result.ms }
    } catch (error) {
      const message = error instanceof Error ? error.message : inspect(error)
      send({ type: 'threw', message, stack: (error as Error | undefined)?.stack ?? '' })
      return { error }
    } finally {
      this.serving = undefined
      release()
    }
  }

  /** Calls a task once. It reports what that shows where the task is `probed`. */
  private *call(name: string, handover: Handover, probed: boolean): Steps<Outcome> {
    let result: OneCall = { ms: PLACEHOLDER_MS, stated: false }
    try {
      yield* handover(function* (subject) {
        result = yield* callOnce(subject, () => (process as NodeJS.EventEmitter).emit(AT_WORK))
      })
    } catch (error) {
      if (probed) send({ type: 'probe-threw', name })
      return { error }
    }
    if (probed && result.stated) send({ type: 'probe-stated', name })
    if (probed && result.pending) send({ type: 'probe-pending', name, work: result.pending })
    return { ms: result.ms }
  }

  private list(name: string, repeats: string | undefined, within: Group | undefined): void {
    const group = within && {
      id: this.groupIds.get(within.holder) ?? name,
      name: within.name,
      args: within.args,
    }
    if (within && group) this.groupIds.set(within.holder, group.id)
    send({ type: 'task', name, repeats, inThread: !isMainThread, at: Date.now(), group })
    // So that a file that the script writes from now on is seen to be newer than its first task.
    if (!this.listed) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, FILE_CLOCK_MS)
    this.listed = true
  }
}
