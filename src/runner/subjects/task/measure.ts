// One round of a harness's task: start a process for each arm, warm them up, and time them in turns.
import type { AllocationNote, ConditionsNote, PhasesNote } from '../../../points/notes.js'
import { NS_PER_MS } from '../../../runtime/duration.js'
import { median } from '../../../statistics/descriptive.js'
import type { TaskArm } from '../../arms.js'
import type { Context } from '../../context.js'
import type { Done, Turn } from '../../protocol.js'
import { interleave, type Player } from '../../rounds/interleave.js'
import { shuffled } from '../../rounds/order.js'
import { withProcesses } from '../../rounds/processes.js'
import { drawEngine, PLAIN_ENGINE } from '../../rounds/v8-flags.js'
import { ScriptFailure } from '../../script-failure.js'
import type { ScriptProcess } from '../../script-process.js'
import type { RoundSettings } from '../kind.js'
import { beginRun, warmUpOf } from './stages.js'
import { type Pace, planTurns, withSharedBatch } from './turn-length.js'
import { findPaces, warmAgain } from './warm-up.js'

/** What one process measured. */
export interface Measured {
  batch: number
  samples: Float64Array
  phases?: PhasesNote['phases']
  turns: (Turn & { at: number })[]
  conditions: ConditionsNote
  allocation?: AllocationNote
}

export interface RoundRequest extends RoundSettings {
  /** What the last round found, for each arm. */
  paces?: Pace[]
  /** Whether to count allocations after the turns. */
  countAllocations: boolean
}

/** Both lists are in the order of the arms. */
export interface Round {
  results: Measured[]
  /** For the next round. */
  paces: Pace[]
  /** Why the arms did not share a core. */
  unpinned?: string
}

/** A task that was timed, and failed in the extra calls that count its allocations. */
export class CountingFailure extends Error {}

export function measureRound(arms: TaskArm[], request: RoundRequest, context: Context): Promise<Round> {
  const start = performance.now()
  const engine = arms.length > 1 && request.pin ? drawEngine() : PLAIN_ENGINE
  return withProcesses(context, async (processes) => {
    const out = processes.folder()
    const children: ScriptProcess[] = []
    for (const [i, { program, task }] of shuffled([...arms.entries()]))
      children[i] = processes.start(program, {
        purpose: { mode: 'task', task, instrument: 'timer' },
        out,
        ...engine,
      })
    const warmUps = await Promise.all(children.map(warmUpOf))
    if (request.paces !== undefined) await warmAgain(warmUps, request.paces, request)
    const paces = request.paces ?? withSharedBatch(await findPaces(warmUps, request))
    const threaded = paces.some((pace) => pace.threaded)
    const plan = planTurns(paces, performance.now() - start, request.longestMs)
    let spentMs = 0

    const players = children.map((child, i): Player<Turn, Measured> => {
      const turns: Measured['turns'] = []
      return {
        ready: () => beginRun(child, threaded),
        async turn(cycle): Promise<Turn> {
          const discard = cycle < plan.settling
          const turn = await child.ask({ type: 'turn', ...plan.quotas[i], discard }, 'turn')
          if (discard) return turn
          // A task with threads may be waiting for its own, and that is part of its cost.
          turns.push({ ...turn, lostMs: threaded ? 0 : turn.lostMs, at: Date.now() })
          spentMs += turn.busyMs
          return turn
        },
        async finish(): Promise<Measured> {
          const { samples, phases, emptyMs, concurrency, allocation } = await finish(
            child,
            request.countAllocations,
          )
          const conditions: ConditionsNote = {
            kind: 'conditions',
            warmupCalls: warmUps[i].calls,
            warmupDuration: Math.round(warmUps[i].elapsedMs * NS_PER_MS),
            unsteady: request.paces === undefined ? paces[i].unsteady : undefined,
            empty: emptyMs && emptyMs * NS_PER_MS,
            concurrency,
          }
          const times = new Float64Array(new Uint8Array(Buffer.from(samples, 'base64')).buffer)
          return { batch: paces[i].batch, samples: times, phases, turns, conditions, allocation }
        },
      }
    })
    const more = (cycle: number): boolean => cycle < plan.settling + plan.turns && spentMs < plan.limitMs
    const { results, unpinned } = await interleave(players, { pin: request.pin, more })
    return { results, unpinned, paces: paces.map((pace, i) => ({ ...pace, callMs: callMsOf(results[i]) })) }
  })
}

async function finish(child: ScriptProcess, countAllocations: boolean): Promise<Done> {
  try {
    const done = await child.ask({ type: 'next', countAllocations }, 'done')
    await child.close()
    return done
  } catch (error) {
    throw countAllocations && error instanceof ScriptFailure ? new CountingFailure(error.message) : error
  }
}

function callMsOf({ turns }: Measured): number {
  return median(turns.map(({ busyMs, calls }) => busyMs / calls))
}
