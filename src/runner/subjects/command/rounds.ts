// The rounds of a shell command. Each runs it once for each arm, in random order.
import { TaskRecording } from '../../../harnesses/task-recording.js'
import { uniqueId } from '../../../runtime/ids.js'
import { Transcript } from '../../../runtime/transcript.js'
import type { CommandArm, Unit } from '../../arms.js'
import type { Context } from '../../context.js'
import { balancedOrder } from '../../rounds/order.js'
import { processFields } from '../../store.js'
import type { RoundSettings, Rounds, Stored } from '../kind.js'
import { loneRounds } from '../lone-rounds.js'
import { readFigures } from '../reported/figures.js'
import { storeFigures } from '../reported/store.js'
import { isWorthReading, outputNotes } from './output.js'
import { type CommandRun, prepareFor, timeCommand } from './shell.js'
import { gauged } from './speed-gauge.js'

interface Execution extends CommandRun {
  arm: CommandArm
  transcript?: Transcript
}

export function commandRounds(
  [unit]: Unit<CommandArm>[],
  settings: RoundSettings,
  context: Context,
): Rounds<CommandArm> {
  const { arms } = unit
  const nextOrder = balancedOrder(arms)
  const isReported = arms[0].figures !== undefined
  const isRead = isReported || isWorthReading(unit)
  return loneRounds(async (): Promise<Stored[]> => {
    const runs: Execution[] = []
    for (const arm of nextOrder()) {
      await prepareFor(arm.program, context)
      const transcript = isRead ? new Transcript() : undefined
      const time = (): Promise<CommandRun> => timeCommand(arm.program, context, transcript)
      const [run, reference] = await gauged(arms.length > 1 && settings.pin, context, time)
      runs.push({ ...run, reference, arm, transcript })
    }
    // Stored only now, so that nothing comes between the runs.
    if (!isReported) return storeTimes(runs, settings)
    const reports = runs.map(({ arm, reference, transcript = new Transcript() }) => ({
      arm,
      reference,
      reading: readFigures(transcript, arm.program),
      output: transcript.textOf('stderr'),
    }))
    return storeFigures(reports, false, settings, context)
  })
}

function storeTimes(runs: Execution[], settings: RoundSettings): Stored[] {
  const pair = runs.length > 1 ? uniqueId() : undefined
  return runs.map(({ arm: { program, benchmarks }, transcript, ms, ...usage }) => {
    const { side } = program
    const own = { ...processFields(side), pair }
    const recording = new TaskRecording(settings.folderOf(side), benchmarks[0], { own })
    recording.add(ms, 1)
    recording.addNote({ kind: 'usage', ...usage })
    if (settings.group && pair) recording.addNote({ kind: 'rival', group: settings.group, round: pair })
    for (const note of transcript ? outputNotes(transcript, program) : []) recording.addNote(note)
    recording.close()
    return { side, path: recording.path }
  })
}
