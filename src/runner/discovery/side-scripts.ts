// Finds the files and commands of one side, and runs each once.
import { resolve } from 'node:path'
import { LaunchFailure } from '../../harnesses/harness.js'
import { failureText } from '../../report/wording/failures.js'
import { wordRunFinding } from '../../report/wording/run-findings.js'
import { InputError } from '../../runtime/input-error.js'
import { pathFrom } from '../../runtime/paths.js'
import { sum } from '../../statistics/descriptive.js'
import type { Context } from '../context.js'
import type { Outputs } from '../findings/outputs.js'
import { nothingToMeasure } from '../findings/unmeasured.js'
import { isIdle, type Program, scriptsAmong } from '../programs.js'
import type { Side } from '../side.js'
import { discoverCommand } from '../subjects/command/shell.js'
import { discoverServer } from '../subjects/server/discover.js'
import type { FileChoice } from './file-choice.js'
import { ScriptLoader } from './script-loader.js'

/** A script that takes more milliseconds than this is told of, so that a long survey is not silent. */
const NOTICED_MS = 10_000

/**
 * `outputs` guards the user's files, in the head. `calling` has the scripts whose tasks have to be called, as
 * the head has shown the baseline.
 */
export async function discoverAll(
  side: Side,
  choice: FileChoice,
  context: Context,
  outputs: Outputs | undefined,
  calling?: Set<string>,
): Promise<Program[]> {
  const loader = new ScriptLoader(side, context)
  context.onEnd(() => loader.close())
  const configured = async (): Promise<string[]> =>
    (await loader.find().catch((error) => refuseSearch(error, side, context))).map((file) =>
      pathFrom(side.cwd, file),
    )
  const programs: Program[] = []
  for (const [path, invocation] of await choice.filesOf(side, configured)) {
    outputs?.expect(resolve(side.cwd, path))
    const found = await loader.explore(path, choice.isNamed, calling?.has(path) === true, invocation)
    // At once, in case the run is killed before the review.
    for (const script of found) outputs?.rescue(script)
    if (found.length === 0 && side.role === 'head')
      context.onNotice(`${path} is left out by its harness's config; name it to run it`)
    const spentMs = sum(found.map((script) => script.spentMs))
    if (spentMs > NOTICED_MS)
      context.onNotice(
        `a first run of ${path}${side.compared ? ` (${side.role})` : ''} took ${Math.round(spentMs / 1000)} s`,
      )
    programs.push(...found)
  }
  for (const command of new Set(choice.config.commands))
    programs.push(await discoverCommand(command, side, choice.config, context))
  const { server } = choice.config
  if (server !== undefined) programs.push(await discoverServer(server, side, choice.config, context))
  if (side.role === 'base') return programs
  choice.requirePrepared(side, programs)
  if (programs.length === 0 && !choice.isNamed)
    throw new InputError(
      'no *.bench.* file is left to run; name a script, or set "files" in perfrec.config.json',
    )
  requireKnown(programs)
  return programs
}

/** A baseline's broken config shows as the failure of its files. */
function refuseSearch(error: unknown, { role }: Side, { onNotice }: Context): string[] {
  if (!(error instanceof LaunchFailure)) throw error
  if (role === 'base') return []
  onNotice('the search for benchmark files printed:', error.output)
  throw new InputError(`the search for benchmark files ${failureText(error.failure)}`)
}

/** Stops before the baseline is prepared, where the head shows that there will be nothing to measure. */
function requireKnown(programs: Program[]): void {
  const unknown = scriptsAmong(programs).find((script) => script.unknown !== undefined)
  if (unknown !== undefined && programs.every((program) => program.kind === 'script' && isIdle(program)))
    throw new InputError(wordRunFinding(nothingToMeasure(unknown)).message)
}
