// The child's end of lockstep for a task: it obeys the runner through the warm-up and the run, under an instrument.
import type { Stage, Subject } from '../../harnesses/host.js'
import type { Steps } from '../../harnesses/steps.js'
import type { Activity, Done, Instruction, Turn } from '../protocol.js'
import { backgroundMs, referenceMs, stillAlive, watchSpawns } from './background-activity.js'
import { receive, send } from './channel.js'
import { Sampler } from './sampler.js'
import { systemThreadId } from './threads.js'

/** What is done with a task's calls: they are timed, profiled or watched. */
export interface Instrument {
  readonly sampler: Sampler
  /** Called when the hooks of the run have been called, before its first turn. */
  begin?(): void
  turn(stage: Stage, instruction: Extract<Instruction, { type: 'turn' }>): Steps<Turn>
  /** Answers the instruction `log`. */
  log?(): void
  /** Called after the run's last turn, within its hooks. */
  end?(instruction: Extract<Instruction, { type: 'next' }>): Steps | undefined
  /** Called after the hooks. It gives the time of a call, and what was measured. */
  result?(): Steps<{ ms: number; done: Done }>
}

export function* serveTask(subject: Subject, instrument: Instrument): Steps {
  for (const stage of ['warmup', 'run'] as const)
    yield* withHooks(subject, stage, serveStage(stage, instrument))
}

/** Calls the task once. It returns the milliseconds, and whether the task gave them itself. */
export function* callOnce(subject: Subject): Steps<{ ms: number; stated: boolean }> {
  const sampler = new Sampler(subject)
  const { ms } = yield* withHooks(subject, 'run', sampler.turn('run', { batch: 1, samples: 1, ms: 0 }))
  return { ms, stated: sampler.overridden }
}

function withHooks<Result>(subject: Subject, stage: Stage, work: Steps<Result>): Steps<Result> {
  return subject.around?.(stage, work) ?? work
}

function* serveStage(stage: Stage, instrument: Instrument): Steps {
  const activityAfter = stage === 'warmup' ? followActivity(instrument.sampler) : undefined
  if (stage === 'run') instrument.begin?.()
  send({ type: 'ready', thread: systemThreadId() })
  for (;;) {
    const instruction = receive()
    if (instruction.type === 'turn') {
      const turn = yield* instrument.turn(stage, instruction)
      send({ type: 'turn', ...turn, ...activityAfter?.(turn) })
    } else if (instruction.type === 'log') {
      instrument.log?.()
      send({ type: 'ready' })
    } else {
      if (stage === 'run' && instruction.type === 'next') yield* instrument.end?.(instruction) ?? []
      return
    }
  }
}

/** Gives the function that tells what went on around each turn of a warm-up. */
function followActivity(sampler: Sampler): (turn: Turn) => Activity {
  const hasSpawned = watchSpawns()
  let background = backgroundMs()
  return ({ busyMs }) => {
    const before = background
    background = backgroundMs(busyMs)
    return {
      backgroundMs: Math.max(0, background - before),
      referenceMs: referenceMs(),
      batchable: sampler.batchable,
      awaited: sampler.mayWait,
      threaded: stillAlive().workers > 0 || hasSpawned(),
    }
  }
}
