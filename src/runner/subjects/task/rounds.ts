// The rounds of a team of tasks: who takes part in each, what is stored, and what a failure means for whom.
import { pathToFileURL } from 'node:url'
import type { Needs } from '../../../analysis/verdicts/metric-comparison.js'
import type { Way } from '../../../analysis/verdicts/ways.js'
import { uniqueId } from '../../../runtime/ids.js'
import { sum } from '../../../statistics/descriptive.js'
import { contrastOf, type TaskArm, type Unit } from '../../arms.js'
import type { Context } from '../../context.js'
import { probe } from '../../discovery/probe.js'
import { unstableName } from '../../findings/unmeasured.js'
import { balancedOrder } from '../../rounds/order.js'
import { noticeUnpinned } from '../../rounds/pinning.js'
import type { Sharing } from '../../schedule.js'
import { ScriptFailure } from '../../script-failure.js'
import {
  type NextRound,
  type Part,
  type RoundSettings,
  type Rounds,
  type Stored,
  Unmeasurable,
} from '../kind.js'
import { armsOf, lineupOf, type Stop } from './lineup.js'
import { measureRound } from './measure.js'
import { type Detour, isAsWritten, Route } from './route.js'
import { storeMeasured } from './store.js'
import type { Timed } from './timing.js'
import type { Halt } from './walk.js'
import { weighTask } from './weigh.js'
import { nothingKept } from './weighings.js'

type Task = Unit<TaskArm>

export class TaskRounds implements Rounds<TaskArm> {
  private readonly settings: RoundSettings
  private readonly context: Context
  private readonly runRound: typeof measureRound
  private readonly lineup: Stop[]
  private readonly members: Map<Task, { route: Route; position: number }> = new Map()
  /** The tasks that have failed, and are no longer called for the sake of later ones. */
  private readonly broken: Set<Stop> = new Set()
  private readonly sharing: Sharing
  private readonly nextOrder: () => number[]
  /** The sides' folders, in each form in which a result may have them. */
  private readonly folders: string[]

  constructor(
    team: Task[],
    settings: RoundSettings,
    context: Context,
    runRound: typeof measureRound = measureRound,
  ) {
    this.settings = settings
    this.context = context
    this.runRound = runRound
    this.lineup = lineupOf(team, settings.isolate || settings.cold)
    for (const [position, { unit }] of this.lineup.entries()) {
      const hasEarlier = position > 0 && !settings.cold
      if (unit)
        this.members.set(unit, {
          route: new Route(settings, contrastOf(unit) !== undefined, hasEarlier),
          position,
        })
    }
    const programs = team[0].arms.map(({ program }) => program)
    this.nextOrder = balancedOrder([...programs.keys()])
    this.folders = programs.flatMap(({ side: { tree } }) =>
      tree ? [tree.root, pathToFileURL(tree.root).pathname] : [],
    )
    // Another round might use the same files or addresses.
    const needsMachine = programs.some(
      ({ needs, whole, trace: { write, change, connect, bind } }) =>
        needs.threads || whole || write.size + change.size + connect.size + bind.size > 0,
    )
    this.sharing = needsMachine ? 'nothing' : 'freely'
  }

  next(unit: Task, needs: Needs, isSlower: (other: Task) => boolean): NextRound<TaskArm> {
    const { route, position } = this.memberOf(unit)
    const followsSlower = (): boolean =>
      this.lineup.slice(0, position).some((stop) => stop.unit && isSlower(stop.unit))
    const { way, needed } = route.next(needs, followsSlower)
    return {
      key: way === 'alone' || way === 'apart' ? `${way} ${position}` : `${way} ${route.threaded}`,
      sharing: route.threaded ? 'nothing' : this.sharing,
      needed,
      run: (units, core) => this.run(units, way, core),
    }
  }

  private async run(units: Task[], way: Way, core: number | undefined): Promise<Map<Task, Part>> {
    const start = performance.now()
    const wanted = new Set(units)
    const isWanted = ({ unit }: Stop): boolean => unit !== undefined && wanted.has(unit)
    const stops = this.lineup
      .slice(0, this.lineup.findLastIndex(isWanted) + 1)
      .filter((stop) => isWanted(stop) || (way === 'written' && !this.broken.has(stop)))
    const routes = isAsWritten(way) ? units.map((unit) => this.memberOf(unit).route) : []
    const timed = new Map<Task, { stored: Stored[]; ms: number }>()
    /** The tasks that are stored only once they are weighed, after the round's processes have ended. */
    const toWeigh = new Map<Task, Timed>()
    for (const route of routes) route.isWriting = true
    const halt = await this.runRound(
      {
        arms: armsOf(units[0]),
        stops,
        asWritten: isAsWritten(way),
        core,
        order: this.nextOrder(),
        wishAt: (stop, counted) =>
          isWanted(stop) ? this.memberOf(stop.unit).route.wish(way, counted, this.folders) : undefined,
        onTimed: (stop, result, ms) => {
          const unit = stop.unit as Task
          const waits = this.memberOf(unit).route.weighings.isDueAfter(result.results)
          if (waits) toWeigh.set(unit, result)
          else for (const each of result.results) each.retention = nothingKept(each)
          timed.set(unit, { stored: waits ? [] : this.store(unit, way, result), ms })
        },
      },
      this.settings,
      this.context,
    )
    for (const route of routes) route.isWriting = false
    // Start-up and the earlier tasks are everyone's cost.
    const sharedMs = performance.now() - start - sum([...timed.values()].map(({ ms }) => ms))
    for (const part of timed.values()) part.ms += sharedMs / timed.size
    const parts = new Map<Task, Part>(timed)
    for (const [unit, result] of toWeigh) {
      const ms = (timed.get(unit)?.ms ?? 0) + (await this.weigh(unit, result))
      parts.set(unit, { stored: this.store(unit, way, result), ms })
    }
    if (halt === undefined) return parts
    const { stop, error, after } = halt
    if (isWanted(stop) && this.memberOf(stop.unit).route.avoids(way, error, after)) return parts
    this.broken.add(stop)
    return isWanted(stop) ? parts.set(stop.unit as Task, { error: await this.trueCause(halt) }) : parts
  }

  /** Adds what a task's calls keep to its results, and returns the milliseconds that every round will need for that. */
  private async weigh(unit: Task, { results }: Timed): Promise<number> {
    const start = performance.now()
    const { route, position } = this.memberOf(unit)
    const request = {
      arms: armsOf(unit),
      thorough: route.weighings.gates || results.length === 1,
      afterOthers: position > 0 && !this.settings.isolate && !this.settings.cold,
    }
    const notes = await weighTask(request, this.context)
    if (notes instanceof ScriptFailure) {
      route.weighings.fail()
      this.context.onNotice(
        `${unit.name} was measured without its retained bytes; as they were measured, it ${notes.message}`,
      )
    } else {
      route.weighings.enter(notes)
      for (const [i, each] of results.entries()) each.retention = notes[i]
    }
    return route.weighings.gates ? performance.now() - start : 0
  }

  private store(unit: Task, way: Way, timed: Timed): Stored[] {
    const { results, unpinned, whole } = timed
    for (const detour of this.memberOf(unit).route.enter(way, timed)) this.tell(unit, detour)
    noticeUnpinned(unit.name, unpinned, this.context)
    const pair =
      results.length > 1
        ? { pair: uniqueId(), pinned: unpinned === undefined && !whole, ...(whole && { whole }) }
        : undefined
    return armsOf(unit).map(({ program: { side }, benchmarks }, i) => ({
      side,
      path: storeMeasured(
        side,
        this.settings.folderOf(side),
        benchmarks[0],
        results[i],
        pair,
        this.settings.group,
      ),
    }))
  }

  private tell({ name: benchmark, arms }: Task, { by, error }: Detour): void {
    const { side, failure, message } = error
    const about = { benchmark, side: side.role, failure }
    const script = arms[0].program.path
    if (by === 'as-written') this.context.onFinding({ code: 'measured-as-written', ...about })
    else if (by === 'not-counting')
      this.context.onNotice(
        `${benchmark} was measured without its allocations; as they were counted, it ${message}`,
      )
    else if (failure.kind === 'left-early')
      this.context.onNotice(`${benchmark} is measured alone, since the sides do not come to it in one order`)
    else this.context.onFinding({ code: 'fails-after-others', script, unmeasured: script, ...about })
  }

  /** A script that ends before its task has not failed where the task has another name by now. */
  private async trueCause({ stop, error }: Halt): Promise<ScriptFailure | Unmeasurable> {
    if (error.failure.kind !== 'left-early') return error
    const { program, task } = (stop.unit as Task).arms.find(
      (arm) => arm.program.side === error.side,
    ) as TaskArm
    const { unstable } = await probe(program, [], this.context)
    return unstable.includes(task) ? new Unmeasurable(unstableName(program, task)) : error
  }

  private memberOf(unit: Task | undefined): { route: Route; position: number } {
    return this.members.get(unit as Task) as { route: Route; position: number }
  }
}
