// The rounds of a shell command. Each runs it once for each arm, in random order.
import { TaskRecording } from '../../../harnesses/task-recording.js'
import { uniqueId } from '../../../runtime/ids.js'
import type { CommandArm, Unit } from '../../arms.js'
import type { Context } from '../../context.js'
import { balancedOrder } from '../../rounds/order.js'
import { processFields } from '../../store.js'
import type { RoundSettings, Rounds, Stored } from '../kind.js'
import { loneRounds } from '../lone-rounds.js'
import { type CommandRun, timeCommand } from './shell.js'
import { SpeedGauge } from './speed-gauge.js'

export function commandRounds(
  [{ arms }]: Unit<CommandArm>[],
  settings: RoundSettings,
  context: Context,
): Rounds<CommandArm> {
  const nextOrder = balancedOrder(arms)
  return loneRounds(async (): Promise<Stored[]> => {
    const pair = arms.length > 1 ? uniqueId() : undefined
    const gauge = pair !== undefined && settings.pin ? await context.shared(startGauge) : undefined
    const order = nextOrder()
    const runs: CommandRun[] = []
    for (const { program } of order) {
      const time = (): Promise<CommandRun> => timeCommand(program, context)
      const [run, reference] = gauge ? await gauge.during(time) : [await time()]
      runs.push({ ...run, reference })
    }
    // Stored only now, so that nothing comes between the runs.
    return order.map(({ program: { side }, benchmarks }, i) => {
      const { ms, ...usage } = runs[i]
      const own = { ...processFields(side), pair }
      const recording = new TaskRecording(settings.folderOf(side), benchmarks[0], { own })
      recording.add(ms, 1)
      recording.addNote({ kind: 'usage', ...usage })
      recording.close()
      return { side, path: recording.path }
    })
  })
}

function startGauge(context: Context): Promise<SpeedGauge | undefined> {
  const gauge = SpeedGauge.start()
  context.onEnd(async () => (await gauge)?.stop())
  return gauge
}
