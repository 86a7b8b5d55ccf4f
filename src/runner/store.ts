import { uniqueId } from '../harnesses/names.js'
import { TaskRecording } from '../harnesses/task-recording.js'
import type { TurnsNote } from '../points/notes.js'
import { NS_PER_MS } from '../runtime/duration.js'
import type { Measured } from './rounds/lockstep.js'
import type { CommandRun } from './shell-command.js'
import type { Side } from './side.js'

/** Stores what a child process measured, as that process's recording, and returns the file's path. */
export function storeMeasured(
  side: Side,
  name: string,
  { batch, samples, turns, phases, conditions, allocation }: Measured,
  pair?: Pick<TurnsNote, 'pair' | 'pinned'>,
): string {
  let at = 0
  const recording = new TaskRecording(side.out, name, {
    own: { process: uniqueId(), git: side.git },
    wall: () => at,
  })
  let next = 0
  for (const turn of turns) {
    at = turn.at
    for (const end = next + turn.samples; next < end; next++) recording.add(samples[next], batch)
  }
  recording.addNote(conditions)
  recording.addNote(allocation)
  if (pair !== undefined) {
    const calls = turns.map((turn) => turn.samples * batch)
    const durations = turns.map(({ ms, lostMs }) => Math.round((ms - lostMs) * NS_PER_MS))
    recording.addNote({ kind: 'turns', ...pair, calls, durations })
  }
  recording.addNote(phases && { kind: 'phases', ts: new Date(at), phases })
  recording.close()
  return recording.path
}

/** Stores one run of a command as a process of its own, and returns the file's path. */
export function storeCommand(side: Side, name: string, { ms, ...usage }: CommandRun, pair?: string): string {
  const recording = new TaskRecording(side.out, name, { own: { process: uniqueId(), git: side.git, pair } })
  recording.add(ms, 1)
  recording.addNote({ kind: 'usage', ...usage })
  recording.close()
  return recording.path
}

/** Stores that a benchmark or a script failed, so that the folder tells the same story as the run. */
export function storeFailure(side: Side, name: string, cause: string): void {
  const recording = new TaskRecording(side.out, name, { own: { process: uniqueId(), git: side.git } })
  recording.fail(cause)
  recording.close()
}
