import type { EventEmitter } from 'node:events'
import type { Subject } from '../../../harnesses/host.js'
import type { Next } from '../../protocol.js'
import { WATCH_EVENTS } from '../../same-code/format.js'
import { Calls } from './calls.js'

const events: EventEmitter = process

let isSetUp = false

/** Makes a task's calls, and tells the watcher where each phase ends and when to write its log. */
export class Coverage extends Calls {
  constructor(subject: Subject) {
    super(subject)
    if (!isSetUp) events.emit(WATCH_EVENTS.phase)
    isSetUp = true
  }

  begin(): void {
    events.emit(WATCH_EVENTS.phase)
  }

  end({ last }: Next): undefined {
    events.emit(last ? WATCH_EVENTS.log : WATCH_EVENTS.phase)
  }
}
