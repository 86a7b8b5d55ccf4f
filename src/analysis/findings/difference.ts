// Why a benchmark is not taken to run the same code on both sides. Files are named from the project's folder.

export type Difference =
  /** An edited function ran in its timed calls or before them, could run, or ran in a task that shares data with it. */
  | { kind: 'edit'; when: 'timed' | 'before' | 'reachable' | 'earlier-task'; name: string; file: string }
  /**
   * A file differs `outside` its functions; only one side `loads` it; it `reads` differently; other functions of it
   * ran, by its `wiring`; or reachable code `names` it.
   */
  | { kind: 'outside' | 'loads' | 'reads' | 'wiring' | 'names'; file: string }
  /** Its code names a function that only one side has. */
  | { kind: 'extra'; name: string }
  | { kind: 'untraced'; what: string }
  | { kind: 'data' | 'variables' | 'native' | 'check' | 'unwatched' }
  /** The short check differed, and the sides' folders have paths of these lengths. */
  | { kind: 'paths'; base: number; head: number }
