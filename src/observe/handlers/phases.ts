import { Phases } from '../../../recorders/core/phases.js'
import type { Recorder } from '../../../recorders/recorder.js'
import { TASK_PHASES, type WithTaskPhases } from '../../points/phase-totals.js'
import type { Handler } from '../event.js'

/**
 * Stores the spans, passport stages and profiler sections that end inside an iteration as the recording's
 * phases. Without a recorder they go to the task that `perfrec run` or the drop-in Bench is measuring.
 */
export function createPhaseHandler(recorder?: Recorder): Handler {
  const phases = recorder === undefined ? undefined : new Phases(recorder)
  return ({ kind, name, selfDuration }) => {
    if (kind !== 'end' || selfDuration === undefined) return
    ;(phases ?? (globalThis as WithTaskPhases)[TASK_PHASES])?.add(String(name), selfDuration)
  }
}
