import type { Stage, Subject } from '../../../harnesses/host.js'
import type { Steps } from '../../../harnesses/steps.js'
import type { Done, Next, Quota, Turn } from '../../protocol.js'
import { countAllocations } from '../allocations/count.js'
import { emptyCallMs } from '../empty-task.js'
import { Sampler } from '../sampler.js'
import type { Instrument } from '../serve-task.js'
import { touchYoungGeneration } from '../young-generation.js'

/** A call of more than this many milliseconds cannot be mistaken for an empty one. */
const SURELY_NOT_EMPTY = 0.001

/** Keeps the samples of the run's turns, and then counts the task's allocations where the runner asks for that. */
export class Timer implements Instrument {
  readonly sampler: Sampler
  private last = { batch: 1, callMs: Infinity }
  private readonly busy = { ms: 0, calls: 0 }
  private allocation: Done['allocation']

  constructor(subject: Subject) {
    this.sampler = new Sampler(subject)
  }

  begin(): void {
    touchYoungGeneration()
  }

  *turn(stage: Stage, quota: Quota & { discard?: boolean }): Steps<Turn> {
    const turn = yield* this.sampler.turn(stage, quota)
    if (stage === 'warmup' || quota.discard) this.sampler.discard()
    if (stage === 'warmup') return turn
    this.last = { batch: quota.batch, callMs: (turn.ms - turn.lostMs) / turn.calls }
    this.busy.ms += turn.busyMs
    this.busy.calls += turn.calls
    touchYoungGeneration()
    return turn
  }

  *end({ countAllocations: how }: Next): Steps {
    const { sampler, last, busy } = this
    if (how)
      this.allocation = yield* countAllocations(
        sampler,
        last.batch,
        busy.ms / busy.calls,
        how === 'precisely',
      )
  }

  *result(): Steps<{ ms: number; done: Done }> {
    const { sampler, last, allocation } = this
    const mayBeEmpty = last.callMs < SURELY_NOT_EMPTY && !sampler.overridden
    const done = {
      samples: Buffer.from(sampler.samples.slice().buffer).toString('base64'),
      phases: sampler.phases.take(0)?.phases,
      emptyMs: mayBeEmpty ? yield* emptyCallMs(sampler.awaited, last.batch) : undefined,
      concurrency: sampler.subject.concurrency,
      allocation,
    }
    return { ms: last.callMs, done }
  }
}
