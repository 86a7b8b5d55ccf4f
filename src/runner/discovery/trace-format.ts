// What the runner and the tracer in its children agree on.

/** The variable in which the tracer gets its `TraceSettings`. */
export const TRACE = 'PERFREC_TRACE'

/** The event on `process` by which the tracer tells of each copy of a harness. */
export const HARNESS_LOADED = 'perfrec:harness'

/** The event on `process` at which the tracer looks at the open files. Its argument is true at the end of a task. */
export const AT_WORK = 'perfrec:at-work'

/** The event on `process` by which a script that can load no harness has begun to time itself. */
export const TIMING_BEGAN = 'perfrec:timing'

export interface TraceSettings {
  /** The tracer's own file. */
  tracer: string
  /** Lines of JSON are appended to it. */
  file: string
  /** The folder for what files held before the script wrote them. */
  backups: string
  /** Whether to trace what only a comparison needs: reads, and what two sides could share. */
  reads: boolean
}

/**
 * What is traced. A file has a `change` where it is written other than as a log, and a `hold` where it is only kept open
 * for that. `process` and `thread` say that a harness was loaded in one that the runner cannot reach.
 */
export const TRACE_KINDS = [
  'load',
  'read',
  'write',
  'change',
  'hold',
  'connect',
  'bind',
  'process',
  'thread',
] as const

export type TraceKind = (typeof TRACE_KINDS)[number]

/** `task` marks the end of one. */
export type TraceLine = [kind: TraceKind | 'task', path: string]

/** These variables, with those that turn tracing on. */
export function withTracer(env: NodeJS.ProcessEnv, settings: TraceSettings): NodeJS.ProcessEnv {
  const flag = `--require ${JSON.stringify(settings.tracer)}`
  const given = env.NODE_OPTIONS ?? ''
  const options = given.includes(flag) ? given : `${given} ${flag}`
  return { ...env, NODE_OPTIONS: options, [TRACE]: JSON.stringify(settings) }
}
