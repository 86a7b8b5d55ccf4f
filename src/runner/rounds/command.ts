import { uniqueId } from '../../harnesses/names.js'
import type { Unit } from '../plan.js'
import type { Job } from '../schedule.js'
import { type CommandRun, timeCommand } from '../shell-command.js'
import { storeCommand } from '../store.js'
import { InterimResults, UNJUDGED } from './interim-results.js'
import type { JobOptions } from './options.js'
import { balancedOrder } from './order.js'

/** A shell command. Each round runs it once on each side, in random order. */
export function commandRounds({ name, members }: Unit, options: JobOptions): Job['round'] {
  const interim = new InterimResults(options)
  const nextOrder = balancedOrder(members)
  return async (number) => {
    const pair = members.length === 2 ? uniqueId() : undefined
    const sides = nextOrder().map(({ script }) => script.side)
    const gauge = pair === undefined ? undefined : await options.gauge()
    const runs: CommandRun[] = []
    for (const side of sides) {
      const time = (): Promise<CommandRun> => timeCommand(name, side, options)
      const [run, reference] = gauge ? await gauge.during(time) : [await time()]
      runs.push({ ...run, reference })
    }
    // Stored only now, so that nothing comes between the two runs.
    const paths = runs.map((run, i) => storeCommand(sides[i], name, run, pair))
    if (pair === undefined) return UNJUDGED
    for (const [i, side] of sides.entries()) await interim.add(side, paths[i])
    return interim.status(number, false)
  }
}
