import type { SurveyOptions } from './discovery/options.js'
import type { Survey } from './discovery/survey.js'
import { counterpartOf } from './plan.js'
import type { Script } from './script.js'
import type { ScriptFailure } from './script-process.js'
import { storeFailure } from './store.js'

type NoticeOptions = Pick<SurveyOptions, 'against' | 'onNotice'>

/** A script that failed takes with it the benchmarks that only the other side got to. */
export function reportFailedScript(
  failed: Script,
  { scripts, units }: Survey,
  settings: NoticeOptions,
): void {
  const { side, path } = failed
  const failure = failed.failure as ScriptFailure
  const counterpart = counterpartOf(failed, scripts)
  // A row for a script that runs in the head would have only a base, and read as removed.
  if (side.role === 'head' || counterpart === undefined || counterpart.failure)
    reportFailure(path, failure, settings)
  else settings.onNotice(`${path} (base) ${failure.message}`, failure.output)
  const cause = `${failed.isCommand ? 'it' : `its script ${path}`} ${side.role === 'head' ? 'failed' : failure.message}`
  for (const { name, members } of units) {
    const [{ script }] = members
    if (members.length > 1 || script !== counterpart) continue
    if (failed.isCommand && side.role === 'head') continue
    for (const lost of script.recorded?.names ?? [name]) storeFailure(side, lost, cause)
  }
}

export function reportFailure(
  name: string,
  { side, message, output }: ScriptFailure,
  { against, onNotice }: NoticeOptions,
): void {
  storeFailure(side, name, message)
  onNotice(`${name}${against === undefined ? '' : ` (${side.role})`} ${message}`, output)
}
