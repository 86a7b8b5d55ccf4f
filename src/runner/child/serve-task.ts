// The child's end of lockstep for a task: it obeys the runner through the warm-up and the run, under an instrument.
import { getHeapStatistics } from 'node:v8'
import type { PendingWork } from '../../analysis/findings/run.js'
import type { Stage, Subject } from '../../harnesses/host.js'
import type { Steps } from '../../harnesses/steps.js'
import type { Activity, Done, Instruction, Next, Turn } from '../protocol.js'
import { backgroundMs, referenceMs, stillAlive, watchSpawns } from './background-activity.js'
import { receive, send } from './channel.js'
import { followWork } from './pending-work.js'
import { Sampler } from './sampler.js'
import { systemThreadId } from './threads.js'

/** The share of the heap's room that a warm-up may fill. The timed calls of a task that leaks need the rest. */
const ROOM_FOR_WARM_UP = 0.2

/** What is done with a task's calls: they are timed, profiled, watched or only made. */
export interface Instrument {
  readonly sampler: Sampler
  /** Called when the hooks of the run have been called, before its first turn. */
  begin?(): void
  turn(stage: Stage, instruction: Extract<Instruction, { type: 'turn' }>): Steps<Turn>
  /** Called after the run's last turn, within its hooks. */
  end?(instruction: Next): Steps | undefined
  /** Called after the hooks. It gives the time of a call, and what was measured. */
  result?(): Steps<{ ms: number; done: Done }>
}

export interface OneCall {
  ms: number
  /** Whether the task gave its duration itself. */
  stated: boolean
  pending?: PendingWork
}

export function* serveTask(subject: Subject, instrument: Instrument, warmUp: boolean): Steps {
  const hasSpawned = watchSpawns()
  for (const stage of warmUp ? (['warmup', 'run'] as const) : (['run'] as const))
    yield* withHooks(subject, stage, serveStage(stage, instrument, hasSpawned))
}

/** `onCalled` is called within the task's hooks. */
export function* callOnce(subject: Subject, onCalled: () => void): Steps<OneCall> {
  const work = followWork(subject)
  const sampler = new Sampler(work.subject)
  function* call(): Steps<OneCall> {
    const { ms } = yield* sampler.turn('run', { batch: 1, samples: 1, ms: 0 })
    const pending = work.pending()
    onCalled()
    return { ms, stated: sampler.overridden, pending }
  }
  return yield* withHooks(subject, 'run', call())
}

function withHooks<Result>(subject: Subject, stage: Stage, work: Steps<Result>): Steps<Result> {
  return subject.around?.(stage, work) ?? work
}

function* serveStage(stage: Stage, instrument: Instrument, hasSpawned: () => boolean): Steps {
  const { sampler } = instrument
  const activityAfter = stage === 'warmup' ? followActivity() : undefined
  if (stage === 'run') instrument.begin?.()
  send({ type: 'ready', thread: systemThreadId() })
  let instruction = receive()
  for (; instruction.type === 'turn'; instruction = receive()) {
    const turn = yield* instrument.turn(stage, instruction)
    const threaded = stillAlive().workers > 0 || hasSpawned()
    const traits = { batchable: sampler.batchable, awaited: sampler.mayWait, threaded }
    send({ type: 'turn', ...turn, ...traits, ...activityAfter?.(turn) })
  }
  if (stage === 'run' && instruction.type === 'next') yield* instrument.end?.(instruction) ?? []
}

/** Gives the function that tells what went on around each turn of a warm-up. */
function followActivity(): (turn: Turn) => Activity {
  let background = backgroundMs()
  const most = usedBytes() + ROOM_FOR_WARM_UP * getHeapStatistics().total_available_size
  return ({ busyMs }) => {
    const before = background
    background = backgroundMs(busyMs)
    return {
      backgroundMs: Math.max(0, background - before),
      referenceMs: referenceMs(),
      crowded: usedBytes() > most,
    }
  }
}

function usedBytes(): number {
  const { used_heap_size: heap, external_memory: buffers } = getHeapStatistics()
  return heap + buffers
}
