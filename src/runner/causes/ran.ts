// What the runner and a profiled process agree on about the functions that ran.

/** The variable that has a process log them. */
export const LOG_FUNCTIONS = 'PERFREC_LOG_FUNCTIONS'

/** Gives the function that sets a process's variables, so that it logs them or not. */
export function loggingFunctions(logged: boolean): (env: NodeJS.ProcessEnv) => NodeJS.ProcessEnv {
  return (env) => ({ ...env, [LOG_FUNCTIONS]: logged ? '1' : undefined })
}

/** The functions that ran in one part of a process's life. */
export interface RanFunctions {
  /** The task whose hooks and calls the part consists of. Any other part counts for all that follows it. */
  task?: string
  /** By a script's id, the offsets of its functions. */
  scripts: Record<string, [start: number, end: number][]>
}
