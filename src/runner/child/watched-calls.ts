import type { EventEmitter } from 'node:events'
import type { Subject } from '../../harnesses/host.js'
import type { Steps } from '../../harnesses/steps.js'
import { WATCH_EVENTS } from '../same-code/format.js'
import { receive, send } from './channel.js'
import { withHooks } from './measure.js'
import { Sampler } from './sampler.js'

const events: EventEmitter = process

/** Calls a task in the turns that the runner gives, and has the log written at each `next`, until it is killed. */
export function* callWatched(subject: Subject): Steps {
  const sampler = new Sampler(subject)
  // What the hooks of the warm-up do is part of the task's set-up.
  yield* withHooks(subject, 'warmup', sampler.turn('warmup', { batch: 1, samples: 1, ms: 0 }))
  yield* withHooks(subject, 'run', obey(sampler))
}

function* obey(sampler: Sampler): Steps {
  events.emit(WATCH_EVENTS.calls)
  send({ type: 'ready' })
  for (;;) {
    const command = receive()
    if (command.type === 'turn') {
      send({ type: 'turn', ...(yield* sampler.turn('run', command)) })
      sampler.discard()
    } else {
      events.emit(WATCH_EVENTS.log)
      send({ type: 'ready' })
    }
  }
}
