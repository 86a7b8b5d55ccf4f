import type { Stage, Subject } from '../../harnesses/host.js'
import type { Steps } from '../../harnesses/steps.js'
import type { Done, Quota } from '../protocol.js'
import { countAllocations } from './allocations/count.js'
import { backgroundMs, referenceMs, stillAlive, watchSpawns } from './background-activity.js'
import { receive, send } from './channel.js'
import { emptyCallMs } from './empty-task.js'
import { Sampler } from './sampler.js'
import { systemThreadId } from './threads.js'
import { touchYoungGeneration } from './young-generation.js'

/** A call of more than this many milliseconds cannot be mistaken for an empty one. */
const SURELY_NOT_EMPTY = 0.001

/** Warms the task up and measures it, in the turns that the runner gives. `ms` is the time of a call. */
export function* measure(subject: Subject): Steps<{ ms: number; done: Done }> {
  const sampler = new Sampler(subject)
  yield* withHooks(subject, 'warmup', warmUp(sampler))
  const { batch, callMs, allocation } = yield* withHooks(subject, 'run', takeTurns(sampler))
  const mayBeEmpty = callMs < SURELY_NOT_EMPTY && !sampler.overridden
  const done = {
    samples: Buffer.from(sampler.samples.slice().buffer).toString('base64'),
    phases: sampler.phases.take(0)?.phases,
    emptyMs: mayBeEmpty ? yield* emptyCallMs(sampler.awaited, batch) : undefined,
    concurrency: subject.concurrency,
    allocation,
  }
  return { ms: callMs, done }
}

/** Calls the task once, and returns the milliseconds. */
export function* callOnce(subject: Subject): Steps<number> {
  const turn = new Sampler(subject).turn('run', { batch: 1, samples: 1, ms: 0 })
  return (yield* withHooks(subject, 'run', turn)).ms
}

export function withHooks<Result>(subject: Subject, stage: Stage, work: Steps<Result>): Steps<Result> {
  return subject.around?.(stage, work) ?? work
}

function* warmUp(sampler: Sampler): Steps {
  const hasSpawned = watchSpawns()
  let background = backgroundMs()
  send({ type: 'ready' })
  for (let command = receive(); command.type === 'turn'; command = receive()) {
    const turn = yield* sampler.turn('warmup', command)
    sampler.discard()
    const before = background
    background = backgroundMs(turn.busyMs)
    send({
      type: 'warmed',
      ...turn,
      calls: turn.samples * command.batch,
      backgroundMs: Math.max(0, background - before),
      referenceMs: referenceMs(),
      batchable: sampler.batchable,
      awaited: sampler.mayWait,
      threaded: stillAlive().workers > 0 || hasSpawned(),
    })
  }
}

/** It returns what the last turn was like, and what the task allocates where the runner asks for that. */
function* takeTurns(
  sampler: Sampler,
): Steps<Pick<Quota, 'batch'> & Pick<Done, 'allocation'> & { callMs: number }> {
  let last = { batch: 1, callMs: Infinity }
  touchYoungGeneration()
  send({ type: 'ready', thread: systemThreadId() })
  const busy = { ms: 0, calls: 0 }
  let command = receive()
  for (; command.type === 'turn'; command = receive()) {
    const turn = yield* sampler.turn('run', command)
    if (command.discard) sampler.discard()
    last = { batch: command.batch, callMs: (turn.ms - turn.lostMs) / turn.samples / command.batch }
    busy.ms += turn.busyMs
    busy.calls += turn.samples * command.batch
    touchYoungGeneration()
    send({ type: 'turn', ...turn })
  }
  if (command.type !== 'next' || !command.countAllocations) return last
  return { ...last, allocation: yield* countAllocations(sampler, last.batch, busy.ms / busy.calls) }
}
