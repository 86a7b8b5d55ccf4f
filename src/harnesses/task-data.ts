import type { EventEmitter } from 'node:events'

/** The event on `process` that carries data which a task may depend on, and which came from no file. */
export const TASK_DATA = 'perfrec:data'

/** Both sides must have been handed the same for their tasks to count as the same code. */
export function declareData(data: unknown): void {
  ;(process as EventEmitter).emit(TASK_DATA, data)
}
