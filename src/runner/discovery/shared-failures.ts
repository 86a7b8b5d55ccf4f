// Whether a script has failed can depend on how it fared on the other side.

import { counterpartOf } from '../plan.js'
import type { Script } from '../script.js'

/** A script of the baseline that printed an error, and came to fewer tasks than the head's, has failed. */
export function withCaughtFailure(script: Script, inHead: Script[]): Script {
  const fellShort = script.tasks.length < (counterpartOf(script, inHead)?.tasks.length ?? 0)
  return fellShort ? { ...script, failure: script.failure ?? script.printedError } : script
}

/** A script that exits with an error code after its tasks, on both sides, is probably judging the placeholders. */
export function ignoreSharedExitCodes(scripts: Script[]): void {
  const gates = (script: Script | undefined): boolean =>
    script !== undefined &&
    script.tasks.length > 0 &&
    /^exited with code \d+$/.test(script.failure?.message ?? '')
  for (const script of scripts.filter((each) => gates(each) && gates(counterpartOf(each, scripts))))
    Object.assign(script, { failure: undefined, ownGate: script.failure?.message })
}
