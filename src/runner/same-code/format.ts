// What the runner and the watcher in its children agree on.

/** The variable in which the watcher gets its `WatchSettings`. */
export const WATCH = 'PERFREC_WATCH'

/** The event on `process` that begins the next phase, and the one that has the log written. */
export const WATCH_EVENTS = { phase: 'perfrec:phase', log: 'perfrec:log' } as const

/** The phase in which a script comes to its first task. A script with recorders has no other. */
export const SET_UP = 0

/** The phases of the task at this position: the one with its hooks and warm-up, and the one with its timed calls. */
export function phasesAt(position: number): { before: number; timed: number } {
  return { before: 2 * position + 1, timed: 2 * position + 2 }
}

export function isTimed(phase: number): boolean {
  return phase !== SET_UP && phase % 2 === 0
}

export interface WatchSettings {
  /** The file for the `Log`, as JSON. */
  log: string
  /** The folder for the text of each script, under its hash. All processes of a run share it. */
  sources: string
}

/** Code that V8 compiled. A function is known by the offset at which it ends. */
export interface CompiledScript {
  /** A path where it has one. Empty for `eval` and `new Function`. */
  url: string
  hash: string
  /** The phase in which it was first compiled. */
  phase: number
  /** By phase, the functions that ran. */
  ran: Record<number, number[]>
  /** The outermost functions that never ran. They have their starts too, since `a => b => c` has two with one end. */
  idle: [end: number, start: number][]
}

/** What a read tells of a path. `tree` is the listing of a folder and of all folders in it. */
export type Aspect = 'content' | 'listing' | 'tree' | 'size' | 'existence' | 'link'

/** All that one process has run and read. Each input has the phase in which it first came. */
export interface Log {
  scripts: CompiledScript[]
  reads: [aspect: Aspect, path: string, phase: number][]
  /** Other data that it was given: its flags, what its harness handed it, functions read as text, missing modules. */
  data: [text: string, phase: number][]
  env: NodeJS.ProcessEnv
  /** The phase in which it loaded native code, which can read files unseen. */
  native?: number
  /** The first thing that it used and that cannot be watched: a process, a thread, a socket or a module of Node's. */
  untraced?: { what: string; phase: number }
}
