import type { Stage, Subject } from '../../../harnesses/host.js'
import type { Steps } from '../../../harnesses/steps.js'
import type { Begin, Done, Next, Quota, Turn } from '../../protocol.js'
import { countAllocations } from '../allocations/count.js'
import { emptyCallMs } from '../empty-task.js'
import { FirstResults } from '../results/first-results.js'
import { firstLook } from '../retention/first-look.js'
import { type Live, liveBytes } from '../retention/live-bytes.js'
import { Sampler } from '../sampler.js'
import type { Instrument } from '../serve-task.js'
import { touchYoungGeneration } from '../young-generation.js'

/** A call of more than this many milliseconds cannot be mistaken for an empty one. */
const SURELY_NOT_EMPTY = 0.001

/**
 * Keeps the samples of the run's turns. Where the runner asks for that, it also reads the first calls' results, and
 * after the last turn looks for memory that the calls keep and counts their allocations.
 */
export class Timer implements Instrument {
  readonly sampler: Sampler
  private last = { batch: 1, callMs: Infinity }
  private readonly busy = { ms: 0, calls: 0 }
  /** Those of both stages. */
  private calls = 0
  private readonly results: FirstResults | undefined
  private readonly firstStage: Stage
  /** The memory before the first call, where growth is looked for. */
  private readonly before: Live | undefined
  private samples: Float64Array = new Float64Array()
  private readonly found: Pick<Done, 'phases' | 'result' | 'allocation' | 'look'> = {}

  constructor(subject: Subject, _name: string, { warmUp, lookForGrowth, readResults }: Begin) {
    this.before = lookForGrowth ? liveBytes() : undefined
    this.sampler = new Sampler(subject)
    this.results = readResults && new FirstResults(readResults)
    this.firstStage = warmUp ? 'warmup' : 'run'
  }

  begin(): void {
    touchYoungGeneration()
  }

  *turn(stage: Stage, quota: Quota & { discard?: boolean }): Steps<Turn> {
    const { sampler, results } = this
    const reads = stage === this.firstStage && results?.isOpen
    const turn = yield* reads ? this.readingTurn(stage, quota, results) : sampler.turn(stage, quota)
    this.calls += turn.calls
    if (stage === 'warmup' || quota.discard) sampler.discard()
    if (stage === 'warmup') return turn
    this.last = { batch: quota.batch, callMs: (turn.ms - turn.lostMs) / turn.calls }
    this.busy.ms += turn.busyMs
    this.busy.calls += turn.calls
    touchYoungGeneration()
    return turn
  }

  *end({ countAllocations: how }: Next): Steps {
    const { sampler, last, busy, before, found } = this
    const callMs = busy.ms / busy.calls
    this.samples = sampler.takeSamples()
    found.phases = sampler.phases.take(0)?.phases
    // The result of a task that gives its own durations is a time.
    found.result = sampler.overridden ? undefined : this.results?.take()
    if (how) found.allocation = yield* countAllocations(sampler, last.batch, callMs, how === 'precisely')
    if (before === undefined) return
    const withSamples = { ...before, all: before.all + this.samples.byteLength }
    found.look = yield* firstLook(sampler, withSamples, this.calls)
  }

  *result(): Steps<{ ms: number; done: Done }> {
    const { sampler, last, found, samples } = this
    const mayBeEmpty = last.callMs < SURELY_NOT_EMPTY && !sampler.overridden
    const done = {
      ...found,
      samples: Buffer.from(samples.buffer).toString('base64'),
      emptyMs: mayBeEmpty ? yield* emptyCallMs(sampler.awaited, last.batch) : undefined,
      concurrency: sampler.subject.concurrency,
    }
    return { ms: last.callMs, done }
  }

  /** Makes the quota's calls one at a time, and reads their results outside the clock. */
  private *readingTurn(stage: Stage, { batch, samples, ms }: Quota, results: FirstResults): Steps<Turn> {
    const { sampler } = this
    const { spentMs } = results
    sampler.onResult = (result) => results.add(result)
    const turn = yield* sampler.turn(stage, { batch: 1, samples: batch * samples, ms })
    sampler.onResult = undefined
    const readingMs = results.spentMs - spentMs
    return { ...turn, busyMs: Math.max(turn.ms - turn.lostMs, turn.busyMs - readingMs) }
  }
}
