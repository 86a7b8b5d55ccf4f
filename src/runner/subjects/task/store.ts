import { TaskRecording } from '../../../harnesses/task-recording.js'
import type { TurnsNote } from '../../../points/notes.js'
import { NS_PER_MS } from '../../../runtime/duration.js'
import type { Side } from '../../side.js'
import { processFields } from '../../store.js'
import type { Measured } from './timing.js'

/** Stores what a side's process measured in `folder`, as that process's recording, and returns the file's path. */
export function storeMeasured(
  side: Side,
  folder: string,
  name: string,
  { samples, turns, phases, conditions, allocation, retention, result }: Measured,
  pair?: Pick<TurnsNote, 'pair' | 'pinned' | 'whole'>,
  group?: string,
): string {
  let at = 0
  const recording = new TaskRecording(folder, name, { own: processFields(side), wall: () => at })
  let next = 0
  for (const turn of turns) {
    at = turn.at
    for (const end = next + turn.samples; next < end; next++)
      recording.add(samples[next], turn.calls / turn.samples)
  }
  recording.addNote(conditions)
  for (const note of [allocation, retention, result]) recording.addNote(note)
  if (pair !== undefined) {
    const calls = turns.map((turn) => turn.calls)
    const durations = turns.map(({ ms, lostMs }) => Math.round((ms - lostMs) * NS_PER_MS))
    recording.addNote({ kind: 'turns', ...pair, calls, durations })
    if (group !== undefined) recording.addNote({ kind: 'rival', group, round: pair.pair })
  }
  recording.addNote(phases && { kind: 'phases', ts: new Date(at), phases })
  recording.close()
  return recording.path
}
