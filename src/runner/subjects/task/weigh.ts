// Measures what a task's calls keep alive, in fresh processes that time nothing. Their heap is small, so it can be
// collected often, and no failure or leak in them reaches a timed process.
import type { RetentionNote } from '../../../points/notes.js'
import type { TaskArm } from '../../arms.js'
import type { Context } from '../../context.js'
import { type TaskTurn, UNLIMITED, type Weight } from '../../protocol.js'
import { castsOf } from '../../rounds/order.js'
import { Seating } from '../../rounds/pinning.js'
import { withProcesses } from '../../rounds/processes.js'
import type { ScriptFailure } from '../../script-failure.js'
import type { ScriptProcess } from '../../script-process.js'
import { followGrowth, type Weigh } from './growth.js'
import { purposeOf, type Visit, walk } from './walk.js'

/** Without these, V8 frees and allocates its own data at moments that depend on time or on the number of calls. */
const STEADY_HEAP = [
  '--single-threaded-gc',
  '--no-concurrent-recompilation',
  '--no-flush-bytecode',
  '--no-compilation-cache',
  '--no-lazy-feedback-allocation',
]

export interface WeighRequest {
  arms: TaskArm[]
  /** Whether the script's earlier tasks are called once, for what they leave to this one. */
  afterOthers: boolean
  /** Whether a few bytes in slow calls are worth the time that it takes to find them. */
  thorough: boolean
}

/** For each arm, what a call keeps. There is nothing for one that keeps too much to be called often enough. */
export async function weighTask(
  { arms, afterOthers, thorough }: WeighRequest,
  context: Context,
): Promise<(RetentionNote | undefined)[] | ScriptFailure> {
  const stops = [{ tasks: arms.map(({ task }) => task) }]
  const notes: (RetentionNote | undefined)[] = []
  for (const cast of castsOf(arms.map(({ program }) => program))) {
    const halt = await withProcesses(context, async (processes) => {
      const out = processes.folder()
      const children = cast.map((arm) => {
        const { program } = arms[arm]
        const needs = { ...program.needs, callOthers: program.needs.callOthers || afterOthers }
        const purpose = purposeOf(stops, arm, 'scale')
        return processes.start({ ...program, needs }, { purpose, out, flags: STEADY_HEAP })
      })
      const weigh = async (visit: Visit): Promise<void> => {
        await visit.begin({ warmUp: false })
        await Promise.all(children.map((child) => visit.beginRun(child)))
        for (const [i, note] of (await followGrowth(children.map(scaleOf), thorough)).entries())
          notes[cast[i]] = note
        await visit.leave()
        await Promise.all(children.map((child) => child.close()))
      }
      return walk({ children, arms: cast }, stops, new Seating(false), weigh)
    })
    if (halt !== undefined) return halt.error
  }
  return notes
}

function scaleOf(child: ScriptProcess): Weigh {
  return (calls) =>
    child.ask({ type: 'turn', batch: 1, samples: calls, ms: UNLIMITED }, 'turn') as Promise<TaskTurn & Weight>
}
