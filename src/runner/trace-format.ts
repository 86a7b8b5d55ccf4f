// What the runner and the tracer in its children agree on.
import { createHash } from 'node:crypto'
import { join } from 'node:path'

/** The variable in which the tracer gets its `TraceSettings`. */
export const TRACE = 'PERFREC_TRACE'

/** The event on `process` by which the tracer tells of each copy of tinybench. */
export const TINYBENCH_LOADED = 'perfrec:tinybench'

export interface TraceSettings {
  /** Lines of JSON are appended to it. */
  file: string
  /** The folder for what files held before the script wrote them. */
  backups: string
  reads: boolean
}

/** `process` and `thread` say that tinybench was loaded in one that the runner cannot reach. */
export type TraceLine = [kind: 'load' | 'read' | 'write' | 'process' | 'thread', path: string]

export function backupOf(path: string, backups: string): string {
  return join(backups, createHash('sha256').update(path).digest('hex'))
}
