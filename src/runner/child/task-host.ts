import { inspect } from 'node:util'
import { isMainThread } from 'node:worker_threads'
import type { Handover, Host, Outcome, SkipCause } from '../../harnesses/host.js'
import { numbered } from '../../harnesses/names.js'
import type { Steps } from '../../harnesses/steps.js'
import type { Assignment, Done } from '../protocol.js'
import { send } from './channel.js'
import { Coverage } from './instruments/coverage.js'
import { Profiler } from './instruments/profiler.js'
import { Timer } from './instruments/timer.js'
import { callOnce, type Instrument, serveTask } from './serve-task.js'
import { countName, type Shared } from './threads.js'

/** The system's clock for files may lag by this many milliseconds. */
const FILE_CLOCK_MS = 20

/** What a task that was not called is said to take, in milliseconds. */
const PLACEHOLDER_MS = 1

const INSTRUMENTS = { timer: Timer, profiler: Profiler, coverage: Coverage }

/** Does with each task of one thread what the assignment says. */
export class TaskHost implements Host {
  readonly listing: boolean
  private readonly assignment: Assignment
  private readonly names: Int32Array
  private readonly probed: Set<string>
  private listed = false

  constructor({ assignment, names }: Shared) {
    this.assignment = assignment
    this.names = names
    const { purpose } = assignment
    this.listing = purpose.mode !== 'task'
    this.probed = new Set(purpose.mode === 'probe' ? purpose.tasks : [])
  }

  *offer(plain: string, handover: Handover): Steps<Outcome> {
    const { purpose, callOthers } = this.assignment
    const name = numbered(plain, countName(this.names, plain))
    if (this.listing) this.list(name, name === plain ? undefined : plain)
    const Chosen =
      purpose.mode === 'task' && purpose.task === name ? INSTRUMENTS[purpose.instrument] : undefined
    if (Chosen === undefined && !callOthers && !this.probed.has(name)) return { ms: PLACEHOLDER_MS }
    let result: { ms: number; stated?: boolean; done?: Done } = { ms: PLACEHOLDER_MS }
    try {
      yield* handover(function* (subject) {
        const instrument: Instrument | undefined = Chosen && new Chosen(subject)
        if (instrument === undefined) result = yield* callOnce(subject)
        else yield* serveTask(subject, instrument)
        if (instrument?.result) result = yield* instrument.result()
      })
    } catch (error) {
      const message = error instanceof Error ? error.message : inspect(error)
      if (Chosen) send({ type: 'threw', message, stack: (error as Error | undefined)?.stack ?? '' })
      else if (this.probed.has(name)) send({ type: 'probe-threw', name })
      return { error }
    }
    if (result.stated && this.probed.has(name)) send({ type: 'probe-stated', name })
    if (result.done !== undefined) send({ type: 'done', ...result.done })
    return { ms: result.ms }
  }

  skip(name: string, why: SkipCause): void {
    if (this.listing) send({ type: 'skipped', name, why })
  }

  private list(name: string, repeats: string | undefined): void {
    send({ type: 'task', name, repeats, inThread: !isMainThread, at: Date.now() })
    // So that a file that the script writes from now on is seen to be newer than its first task.
    if (!this.listed) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, FILE_CLOCK_MS)
    this.listed = true
  }
}
