import type { EventEmitter } from 'node:events'
import type { Stage, Subject } from '../../../harnesses/host.js'
import type { Steps } from '../../../harnesses/steps.js'
import type { Quota, Turn } from '../../protocol.js'
import { WATCH_EVENTS } from '../../same-code/format.js'
import { Sampler } from '../sampler.js'
import type { Instrument } from '../serve-task.js'

const events: EventEmitter = process

/** Only calls the task, and tells the watcher when the calls begin and when to write its log. */
export class Coverage implements Instrument {
  readonly sampler: Sampler

  constructor(subject: Subject) {
    this.sampler = new Sampler(subject)
  }

  begin(): void {
    events.emit(WATCH_EVENTS.calls)
  }

  *turn(stage: Stage, quota: Quota): Steps<Turn> {
    const turn = yield* this.sampler.turn(stage, quota)
    this.sampler.discard()
    return turn
  }

  log(): void {
    events.emit(WATCH_EVENTS.log)
  }
}
