import type { Tree } from '../baseline/trees.js'
import type { Document } from '../ftdc/documents.js'

/** A tree whose scripts are run: the user's own, or the baseline. */
export interface Side {
  role: 'head' | 'base'
  /** Whether the run has another side. */
  compared: boolean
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
