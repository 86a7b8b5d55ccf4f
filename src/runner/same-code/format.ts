// What the runner and the watcher in its children agree on.

/** The variable in which the watcher gets its `WatchSettings`. */
export const WATCH = 'PERFREC_WATCH'

/** The event on `process` that marks the start of a task's calls, and the one that has the log written. */
export const WATCH_EVENTS = { calls: 'perfrec:calls', log: 'perfrec:log' } as const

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
  /** The functions that ran at any time. */
  ran: number[]
  /** Those of them that ran in the task's calls. */
  called: number[]
  /** The outermost functions that never ran. They have their starts too, since `a => b => c` has two with one end. */
  idle: [end: number, start: number][]
}

/** What a read tells of a path. `tree` is the listing of a folder and of all folders in it. */
export type Aspect = 'content' | 'listing' | 'tree' | 'size' | 'existence' | 'link'

/** All that one process has run and read. */
export interface Log {
  scripts: CompiledScript[]
  reads: [aspect: Aspect, path: string][]
  /** Other data that it was given: its flags, what its harness handed it, functions read as text, missing modules. */
  data: string[]
  env: NodeJS.ProcessEnv
  /** Whether it loaded native code, which can read files unseen. */
  native: boolean
  /** Whether it dealt with what cannot be watched: a process, a thread or a socket. */
  opaque: boolean
}
