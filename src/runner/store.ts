import type { Document } from '../ftdc/documents.js'
import { TaskRecording } from '../harnesses/task-recording.js'
import { uniqueId } from '../runtime/ids.js'
import type { Side } from './side.js'

/** The metadata of a recording that the runner writes for one of a side's processes. */
export function processFields({ git }: Side): Document {
  return { process: uniqueId(), git }
}

/** Stores that a benchmark or a script failed. */
export function storeFailure(side: Side, name: string, cause: string): void {
  const recording = new TaskRecording(side.out, name, { own: processFields(side) })
  recording.fail(cause)
  recording.close()
}
