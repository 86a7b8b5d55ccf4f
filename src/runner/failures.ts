// Stores and tells of what failed, so that the folder tells the same story as the run.
import type { Context } from './context.js'
import type { Survey } from './discovery/survey.js'
import { counterpartOf, type Program, requestNamesOf } from './programs.js'
import type { ScriptFailure } from './script-failure.js'
import { storeFailure } from './store.js'

/** Reports a script or command that failed in the survey, and fails the benchmarks that only the other side got to. */
export function reportFailedProgram(failed: Program, { programs, units }: Survey, context: Context): void {
  const { side, path, kind } = failed
  const failure = failed.failure as ScriptFailure
  const counterpart = counterpartOf(failed, programs)
  if (kind === 'server') {
    context.onNotice(`${path}${side.compared ? ` (${side.role})` : ''} ${failure.message}`, failure.output)
    for (const name of requestNamesOf(failed)) storeFailure(side, name, `its server ${failure.message}`)
    return
  }
  // A row for a script that runs in the head would have only a base, and read as removed.
  if (side.role === 'head' || counterpart === undefined || counterpart.failure)
    reportFailure(path, failure, context)
  else context.onNotice(`${path} (base) ${failure.message}`, failure.output)
  // A command's row is its benchmark's.
  if (kind === 'command' && side.role === 'head') return
  const cause = `${kind === 'command' ? 'it' : `its script ${path}`} ${side.role === 'head' ? 'failed' : failure.message}`
  const lost = units.filter(({ arms }) => arms.length === 1 && arms[0].program === counterpart)
  for (const name of lost.flatMap(({ arms }) => arms[0].benchmarks)) storeFailure(side, name, cause)
}

export function reportFailure(
  name: string,
  { side, message, output }: ScriptFailure,
  context: Context,
): void {
  storeFailure(side, name, message)
  context.onNotice(`${name}${side.compared ? ` (${side.role})` : ''} ${message}`, output)
}
