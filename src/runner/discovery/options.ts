import type { BaselineOptions } from '../../baseline/baseline.js'
import type { Choice } from '../plan.js'
import type { Limits } from '../side.js'

export interface SurveyOptions extends Choice, Limits, Omit<BaselineOptions, 'against'> {
  /** Files, folders and globs, from the current folder. Without any, or a command, the files are searched for. */
  patterns: string[]
  commands: string[]
  against?: string
  out: string
  nodeOptions: string[]
  args: string[]
  /** Called before a script is first run. */
  onScript(path: string): void
  /** Takes what has to be done at the end of the run. */
  onEnd(action: () => Promise<void>): void
}
