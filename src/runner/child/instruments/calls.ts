import type { Stage, Subject } from '../../../harnesses/host.js'
import type { Steps } from '../../../harnesses/steps.js'
import type { Quota, Turn } from '../../protocol.js'
import { Sampler } from '../sampler.js'
import type { Instrument } from '../serve-task.js'

/** Makes a task's calls, and keeps nothing of them. */
export class Calls implements Instrument {
  readonly sampler: Sampler

  constructor(subject: Subject) {
    this.sampler = new Sampler(subject)
  }

  *turn(stage: Stage, quota: Quota): Steps<Turn> {
    const turn = yield* this.sampler.turn(stage, quota)
    this.sampler.discard()
    return turn
  }
}
