// Runs a script as it is written, untimed, to find out which of its tasks run the same code on the same data.
import type { TaskArm, Unit } from '../../arms.js'
import { castsOf } from '../../rounds/order.js'
import { Seating } from '../../rounds/pinning.js'
import type { Watch, Watched } from '../../same-code/watching.js'
import type { RoundSettings } from '../kind.js'
import { measuredLengths, runAsWritten, unmeasuredLengths } from './as-written.js'
import { armsOf, lineupOf, type Stop } from './lineup.js'
import { type Halt, purposeOf, walk } from './walk.js'

export async function watchTasks(
  team: Unit<TaskArm>[],
  watch: Watch,
  settings: RoundSettings,
): Promise<Map<Unit<TaskArm>, Watched>> {
  const lengths = unmeasuredLengths(measuredLengths(settings))
  const scripts = armsOf(team[0]).map(({ program }) => program)
  let stops = lineupOf(team, settings.isolate)
  // A task that fails is left for the measuring to report, and the others are watched without it.
  while (stops.some(({ unit }) => unit)) {
    let visited: Stop[] = []
    let halt: Halt | undefined
    for (const arms of castsOf(scripts)) {
      const children = arms.map((arm) => watch.start(scripts[arm], purposeOf(stops, arm, 'coverage')))
      visited = []
      halt = await walk({ children, arms }, stops, new Seating(false), async (visit, stop) => {
        visited.push(stop)
        await runAsWritten(visit, lengths, 'watched')
        await visit.leave()
      })
      await Promise.all(children.map((child) => child.close(halt && 0)))
      if (halt !== undefined) break
    }
    if (halt === undefined) {
      const found = watch.compare()?.ofTasks(visited.map(({ unit }) => unit?.name)) ?? []
      return new Map(found.flatMap((watched, i) => (visited[i].unit ? [[visited[i].unit, watched]] : [])))
    }
    // Anything but an error of the task's own may be any earlier task's doing, or may take long to meet again.
    if (halt.error.failure.kind !== 'threw') break
    const failed = halt.stop
    stops = stops.filter((stop) => stop !== failed)
  }
  return new Map()
}
