// Which tasks can share their processes, and the order in which both sides come to them.
import { groupBy } from '../../../interchange/groups.js'
import { contrastOf, type TaskArm, type Unit } from '../../arms.js'

/** A task that a round's processes all come to. */
export interface Stop {
  /** Its name in each arm's script. */
  tasks: string[]
  /** Absent where it is not one of the team's. */
  unit?: Unit<TaskArm>
}

/** A unit's arms in the order of a round's processes: the base's first. */
export function armsOf(unit: Unit<TaskArm>): TaskArm[] {
  return contrastOf(unit) ?? unit.arms
}

/** A team is the compared tasks of one script that both sides have in one order. Any other task is a team of its own. */
export function taskTeams(units: Unit<TaskArm>[]): Unit<TaskArm>[][] {
  const byScripts = [...groupBy(units, (unit) => armsOf(unit)[0].program).values()].flatMap((own) => [
    ...groupBy(own, (unit) => (canShare(unit) ? armsOf(unit)[1].program : unit)).values(),
  ])
  return byScripts.flatMap((team) => {
    const inOrder = new Set(lineupOf(team).flatMap(({ unit }) => unit ?? []))
    return [[...inOrder], ...team.filter((unit) => !inOrder.has(unit)).map((unit) => [unit])]
  })
}

/**
 * A team's tasks in the script's order, with the other tasks that come before any of them. A task that only one side
 * has is left out, since calling it would be a difference of its own. With `isolate`, there are no others.
 */
export function lineupOf(team: Unit<TaskArm>[], isolate = false): Stop[] {
  const stopOf = (unit: Unit<TaskArm>): Stop => ({ tasks: armsOf(unit).map(({ task }) => task), unit })
  if (isolate || !canShare(team[0])) return team.map(stopOf)
  const [base, head] = armsOf(team[0]).map(({ program }) => program)
  const places = new Map(base.tasks.map((task, i) => [task, i]))
  const own = new Map(team.map(stopOf).map((stop) => [stop.tasks[1], stop]))
  const common = head.tasks
    .filter((task) => own.has(task) || (places.has(task) && !head.unstable.includes(task)))
    .map((task) => own.get(task) ?? { tasks: [task, task] })
  // The team's own outweigh all others.
  const stops = heaviestRising(
    common,
    ({ tasks }) => places.get(tasks[0]) as number,
    ({ unit }) => (unit ? common.length : 1),
  )
  return stops.slice(0, stops.findLastIndex(({ unit }) => unit) + 1)
}

/** Tasks in several threads could speak on the channel at once. */
function canShare(unit: Unit<TaskArm>): boolean {
  return contrastOf(unit)?.every(({ program }) => !program.needs.threads) ?? false
}

/** The subsequence with rising places whose weights have the highest sum. */
function heaviestRising(
  stops: Stop[],
  placeOf: (stop: Stop) => number,
  weightOf: (stop: Stop) => number,
): Stop[] {
  interface Chain {
    stop: Stop
    place: number
    weight: number
    before?: Chain
  }
  const chains: Chain[] = []
  let best: Chain | undefined
  const heavier = (a: Chain | undefined, b: Chain): Chain => (a && a.weight >= b.weight ? a : b)
  for (const stop of stops) {
    const place = placeOf(stop)
    const before =
      best && best.place < place
        ? best
        : chains.filter((chain) => chain.place < place).reduce(heavier, undefined)
    const chain = { stop, place, weight: weightOf(stop) + (before?.weight ?? 0), before }
    chains.push(chain)
    best = heavier(best, chain)
  }
  const rising: Stop[] = []
  for (let chain = best; chain !== undefined; chain = chain.before) rising.push(chain.stop)
  return rising.reverse()
}
