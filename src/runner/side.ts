import type { Tree } from '../baseline/trees.js'
import type { Document } from '../ftdc/documents.js'

/** A tree whose scripts are run: the user's own, or the baseline. */
export interface Side {
  role: 'head' | 'base'
  tree: Tree
  cwd: string
  env: NodeJS.ProcessEnv
  /** The user's flags for Node, and arguments for the scripts. */
  nodeOptions: string[]
  args: string[]
  /** The folder for its recordings. */
  out: string
  /** Its commit, for the metadata. */
  git: Document | undefined
}

/** What every process of a run is held to. */
export interface Limits {
  /** How long a script may give no sign of life. */
  timeoutMs: number
  /** Interrupts the run. */
  signal: AbortSignal
  /** A folder that is removed at the end. */
  scratch: string
}
