// One round of a script's tasks: a process for each arm, which is led through the tasks in their order.
import { sum } from '../../../statistics/descriptive.js'
import type { TaskArm } from '../../arms.js'
import type { Context } from '../../context.js'
import { castsOf, shuffled } from '../../rounds/order.js'
import { Seating } from '../../rounds/pinning.js'
import { withProcesses } from '../../rounds/processes.js'
import { drawEngine, type Engine, PLAIN_ENGINE } from '../../rounds/v8-flags.js'
import type { ScriptProcess } from '../../script-process.js'
import type { RoundSettings } from '../kind.js'
import { isCounted, measuredLengths, runAsWritten, unmeasuredLengths } from './as-written.js'
import type { Stop } from './lineup.js'
import { type Timed, timeAsWritten, timeSteady, type Wish } from './timing.js'
import { withSharedBatch } from './turn-length.js'
import { type Halt, purposeOf, walk } from './walk.js'

export interface RoundRequest {
  /** Those of any of the tasks. */
  arms: TaskArm[]
  stops: Stop[]
  asWritten: boolean
  core?: number
  /** The indexes of the arms, in the order in which they run where they run whole. */
  order?: number[]
  /** Nothing for a task that is called only for what it leaves. `counted` is whether its script fixes its calls. */
  wishAt(stop: Stop, counted: boolean): Wish | undefined
  /** Gets each task's result as soon as there is one, with the milliseconds that it took. */
  onTimed(stop: Stop, timed: Timed, ms: number): void
}

/** It returns where the round failed, if it did. */
export async function measureRound(
  request: RoundRequest,
  settings: RoundSettings,
  context: Context,
): Promise<Halt | undefined> {
  const { arms, order, onTimed } = request
  const engine = arms.length > 1 && settings.pin ? drawEngine() : PLAIN_ENGINE
  const parts = new Map<Stop, Part[]>()
  const onPart = (stop: Stop, part: Part): void => {
    const all = [...(parts.get(stop) ?? []), part]
    parts.set(stop, all)
    if (all.flatMap((each) => each.arms).length === arms.length)
      onTimed(stop, joined(all), sum(all.map(({ ms }) => ms)))
  }
  let halt: Halt | undefined
  for (const cast of castsOf(
    arms.map(({ program }) => program),
    order,
  )) {
    // A side need not go further than the one before it came.
    const stops = halt
      ? request.stops.slice(0, request.stops.findLastIndex((stop) => parts.has(stop)) + 1)
      : request.stops
    if (stops.length > 0)
      halt = (await measureCast(cast, { ...request, stops }, engine, onPart, settings, context)) ?? halt
  }
  return halt
}

/** What the processes of some arms measured of a task. */
interface Part {
  arms: number[]
  timed: Timed
  ms: number
}

function measureCast(
  cast: number[],
  { arms, stops, asWritten, core, wishAt }: RoundRequest,
  engine: Engine,
  onPart: (stop: Stop, part: Part) => void,
  settings: RoundSettings,
  context: Context,
): Promise<Halt | undefined> {
  let setOut = performance.now()
  return withProcesses(context, async (processes) => {
    const out = processes.folder()
    const children: ScriptProcess[] = []
    for (const [i, arm] of shuffled([...cast.entries()])) {
      children[i] = processes.start(arms[arm].program, {
        purpose: purposeOf(stops, arm, 'timer'),
        out,
        ...engine,
      })
      // So many starts at once would take the core of the round next to this one.
      if (cast.length > 2 && core !== undefined) await children[i].started()
    }
    const halt = await walk(
      { children, arms: cast },
      stops,
      new Seating(settings.pin, core),
      async (visit, stop) => {
        const start = performance.now()
        const wish = wishAt(stop, isCounted(visit))
        if (wish === undefined) {
          await runAsWritten(visit, unmeasuredLengths(measuredLengths(settings)), 'unmeasured')
          return visit.leave()
        }
        const own = { ...wish, paces: wish.paces?.filter((_, arm) => cast.includes(arm)) }
        const timed = await (asWritten ? timeAsWritten : timeSteady)(visit, own, settings, setOut)
        setOut = performance.now()
        onPart(stop, { arms: cast, timed, ms: setOut - start })
      },
    )
    if (halt === undefined) await Promise.all(children.map((child) => child.close()))
    return halt
  })
}

function joined(parts: Part[]): Timed {
  const all = parts.map(({ timed }) => timed)
  if (all.length === 1) return all[0]
  const arms = parts.flatMap((part) => part.arms)
  const byArm = <Item>(items: Item[]): Item[] => items.map((_, arm) => items[arms.indexOf(arm)])
  return {
    results: byArm(all.flatMap(({ results }) => results)),
    paces: all[0].paces && withSharedBatch(byArm(all.flatMap(({ paces }) => paces ?? []))),
    threaded: all.some(({ threaded }) => threaded),
    whole: true,
  }
}
