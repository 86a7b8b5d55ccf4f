// What the runner and the tracer in its children agree on.

/** The variable in which the tracer gets its `TraceSettings`. */
export const TRACE = 'PERFREC_TRACE'

/** The event on `process` by which the tracer tells of each copy of a harness. */
export const HARNESS_LOADED = 'perfrec:harness'

export interface TraceSettings {
  /** The tracer's own file. */
  tracer: string
  /** Lines of JSON are appended to it. */
  file: string
  /** The folder for what files held before the script wrote them. */
  backups: string
  reads: boolean
}

/** `process` and `thread` say that a harness was loaded in one that the runner cannot reach. */
export type TraceLine = [kind: 'load' | 'read' | 'write' | 'process' | 'thread', path: string]

/** These variables, with those that turn tracing on. */
export function withTracer(env: NodeJS.ProcessEnv, settings: TraceSettings): NodeJS.ProcessEnv {
  const flag = `--require ${JSON.stringify(settings.tracer)}`
  const given = env.NODE_OPTIONS ?? ''
  const options = given.includes(flag) ? given : `${given} ${flag}`
  return { ...env, NODE_OPTIONS: options, [TRACE]: JSON.stringify(settings) }
}
