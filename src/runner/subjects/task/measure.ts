// One round of a script's tasks: a process for each arm, which is led through the tasks in their order.
import type { TaskArm } from '../../arms.js'
import type { Context } from '../../context.js'
import { shuffled } from '../../rounds/order.js'
import { Seating } from '../../rounds/pinning.js'
import { withProcesses } from '../../rounds/processes.js'
import { drawEngine, PLAIN_ENGINE } from '../../rounds/v8-flags.js'
import type { ScriptProcess } from '../../script-process.js'
import type { RoundSettings } from '../kind.js'
import { isCounted, measuredLengths, runAsWritten, unmeasuredLengths } from './as-written.js'
import type { Stop } from './lineup.js'
import { type Timed, timeAsWritten, timeSteady, type Wish } from './timing.js'
import { type Halt, purposeOf, walk } from './walk.js'

export interface RoundRequest {
  /** Those of any of the tasks. */
  arms: TaskArm[]
  stops: Stop[]
  asWritten: boolean
  core?: number
  /** Nothing for a task that is called only for what it leaves. `counted` is whether its script fixes its calls. */
  wishAt(stop: Stop, counted: boolean): Wish | undefined
  /** Gets each task's result as soon as there is one, with the milliseconds that it took. */
  onTimed(stop: Stop, timed: Timed, ms: number): void
}

/** It returns where the round failed, if it did. */
export function measureRound(
  request: RoundRequest,
  settings: RoundSettings,
  context: Context,
): Promise<Halt | undefined> {
  const { arms, stops, asWritten, core, wishAt, onTimed } = request
  const engine = arms.length > 1 && settings.pin ? drawEngine() : PLAIN_ENGINE
  let setOut = performance.now()
  return withProcesses(context, async (processes) => {
    const out = processes.folder()
    const children: ScriptProcess[] = []
    for (const [i, { program }] of shuffled([...arms.entries()]))
      children[i] = processes.start(program, { purpose: purposeOf(stops, i, 'timer'), out, ...engine })
    const halt = await walk(children, stops, new Seating(settings.pin, core), async (visit, stop) => {
      const start = performance.now()
      const wish = wishAt(stop, isCounted(visit))
      if (wish === undefined) {
        await runAsWritten(visit, unmeasuredLengths(measuredLengths(settings)), 'unmeasured')
        return visit.leave()
      }
      const timed = await (asWritten ? timeAsWritten : timeSteady)(visit, wish, settings, setOut)
      setOut = performance.now()
      onTimed(stop, timed, setOut - start)
    })
    if (halt === undefined) await Promise.all(children.map((child) => child.close()))
    return halt
  })
}
