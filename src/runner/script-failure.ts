import { sep } from 'node:path'
import type { Failure } from '../analysis/findings/run.js'
import { failureText } from '../report/wording/failures.js'
import type { Exit } from '../runtime/exits.js'
import type { Side } from './side.js'

/** What V8 and Node print where a heap has reached its limit. */
const OUT_OF_MEMORY =
  /JavaScript heap out of memory|Fatal (?:process|JavaScript) out of memory|ERR_WORKER_OUT_OF_MEMORY/

/** Node's exit code where a promise at the top level can never settle. */
const UNSETTLED_AWAIT = 13

/** A script, a task or a command that did not do its part. */
export class ScriptFailure extends Error {
  readonly side: Side
  readonly failure: Failure
  /** What the process printed. */
  readonly output: string

  constructor(side: Side, failure: Failure, output: string) {
    super(failureText(failure))
    this.side = side
    this.failure = failure
    this.output = output
  }
}

/** Why a script ended badly, as far as its output shows. */
export function scriptExit(exit: Exit, output: string, side: Side): Failure {
  if (exit.kind === 'code' && exit.code === UNSETTLED_AWAIT) return { kind: 'unsettled-promise', exit }
  return outOfMemory(output) ?? { kind: 'exit', exit, error: errorIn(output, side) }
}

export function outOfMemory(output: string): Failure | undefined {
  return OUT_OF_MEMORY.test(output) ? { kind: 'out-of-memory' } : undefined
}

/** The first line of the first error in a process's output, with paths from its side's folder. */
export function errorIn(output: string, { cwd }: Side): string | undefined {
  return /^\w*Error\b.*/m.exec(output)?.[0].replaceAll(cwd + sep, '')
}
