// Finds the files and commands of one side, and runs each once.
import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import type { Tree } from '../../baseline/trees.js'
import { LaunchFailure } from '../../harnesses/harness.js'
import { InputError } from '../../runtime/input-error.js'
import { pathFrom } from '../../runtime/paths.js'
import { refusalOf } from '../findings/unmeasured.js'
import type { Script } from '../script.js'
import { tryCommand } from '../shell-command.js'
import type { Side } from '../side.js'
import { benchmarkFilesIn, findScripts } from './find-scripts.js'
import type { SurveyOptions } from './options.js'
import { ScriptLoader } from './script-loader.js'

/** `earlier` is what the head has shown: its scripts, and those whose tasks have to be called. */
export async function discoverAll(
  side: Side,
  tree: Tree,
  options: SurveyOptions,
  earlier?: { paths: string[]; calling: Set<string> },
): Promise<Script[]> {
  const { patterns, commands } = options
  const loader = new ScriptLoader(side, options)
  options.onEnd(() => loader.close())
  const named = patterns.length + commands.length > 0
  const paths = named
    ? patterns.flatMap((pattern) => findScripts(pattern, side.cwd))
    : [
        ...benchmarkFilesIn(tree),
        ...(earlier?.paths.filter((path) => existsSync(resolve(side.cwd, path))) ?? []),
        ...(await loader.find().catch((error) => refuseSearch(error, side, options))).map((file) =>
          pathFrom(side.cwd, file),
        ),
      ].sort()
  const scripts: Script[] = []
  for (const path of new Set(paths)) {
    if (side.role === 'head') options.onScript(resolve(side.cwd, path))
    const found = await loader.explore(path, named, earlier?.calling.has(path) === true)
    if (found.length === 0 && side.role === 'head')
      options.onNotice(`${path} is left out by its harness's config; name it to run it`)
    scripts.push(...found)
  }
  for (const command of new Set(commands)) scripts.push(await tryCommand(command, side, options))
  if (side.role === 'head') requireKnown(scripts, named)
  return scripts
}

/** A baseline's broken config shows as the failure of its files. */
function refuseSearch(error: unknown, { role }: Side, { onNotice }: SurveyOptions): string[] {
  if (!(error instanceof LaunchFailure)) throw error
  if (role === 'base') return []
  onNotice('the search for benchmark files printed:', error.output)
  throw new InputError(`the search for benchmark files ${error.message}`)
}

/** Stops before the baseline is prepared, where the head shows that there will be nothing to measure. */
function requireKnown(scripts: Script[], named: boolean): void {
  if (scripts.length === 0 && !named)
    throw new InputError(
      'found no *.bench.* file; name a script to run, or set "files" in perfrec.config.json',
    )
  const unknown = scripts.find((script) => script.unknown !== undefined)
  const isIdle = ({ tasks, recorded, isCommand, failure }: Script): boolean =>
    tasks.length === 0 && !recorded && !isCommand && !failure
  if (unknown !== undefined && scripts.every(isIdle)) throw new InputError(refusalOf(unknown))
}
