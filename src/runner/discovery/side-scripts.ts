// Finds the files and commands of one side, and runs each once.
import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { LaunchFailure } from '../../harnesses/harness.js'
import { failureText } from '../../report/wording/failures.js'
import { wordRunFinding } from '../../report/wording/run-findings.js'
import { InputError } from '../../runtime/input-error.js'
import { pathFrom } from '../../runtime/paths.js'
import type { RunConfig } from '../config.js'
import type { Context } from '../context.js'
import type { Outputs } from '../findings/outputs.js'
import { nothingToMeasure } from '../findings/unmeasured.js'
import { isIdle, type Program, scriptsAmong } from '../programs.js'
import type { Side } from '../side.js'
import { discoverCommand } from '../subjects/command/shell.js'
import { benchmarkFilesIn, findScripts } from './find-scripts.js'
import { ScriptLoader } from './script-loader.js'

/**
 * `outputs` guards the user's files, in the head. `earlier` is what the head has shown the baseline: its scripts,
 * and those whose tasks have to be called.
 */
export async function discoverAll(
  side: Side,
  config: RunConfig,
  context: Context,
  outputs: Outputs | undefined,
  earlier?: { paths: string[]; calling: Set<string> },
): Promise<Program[]> {
  const { patterns, commands } = config
  const loader = new ScriptLoader(side, context)
  context.onEnd(() => loader.close())
  const named = patterns.length + commands.length > 0
  const paths = named
    ? patterns.flatMap((pattern) => findScripts(pattern, side.cwd))
    : [
        ...benchmarkFilesIn(side.tree),
        ...(earlier?.paths.filter((path) => existsSync(resolve(side.cwd, path))) ?? []),
        ...(await loader.find().catch((error) => refuseSearch(error, side, context))).map((file) =>
          pathFrom(side.cwd, file),
        ),
      ].sort()
  const programs: Program[] = []
  for (const path of new Set(paths)) {
    outputs?.expect(resolve(side.cwd, path))
    const found = await loader.explore(path, named, earlier?.calling.has(path) === true)
    // At once, in case the run is killed before the review.
    for (const script of found) outputs?.rescue(script)
    if (found.length === 0 && side.role === 'head')
      context.onNotice(`${path} is left out by its harness's config; name it to run it`)
    programs.push(...found)
  }
  for (const command of new Set(commands))
    programs.push(await discoverCommand(command, side, config, context))
  if (side.role === 'head') requireKnown(programs, named)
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
function requireKnown(programs: Program[], named: boolean): void {
  if (programs.length === 0 && !named)
    throw new InputError(
      'found no *.bench.* file; name a script to run, or set "files" in perfrec.config.json',
    )
  const unknown = scriptsAmong(programs).find((script) => script.unknown !== undefined)
  if (unknown !== undefined && programs.every((program) => program.kind === 'script' && isIdle(program)))
    throw new InputError(wordRunFinding(nothingToMeasure(unknown)).message)
}
