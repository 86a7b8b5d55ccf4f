// Looks for benchmarks in a tree's benchmark folders and package scripts, without running anything.
import { basename, dirname, join, parse } from 'node:path'
import type { FruitlessSearch } from '../../../analysis/findings/search.js'
import { isInstalled } from '../../../baseline/files.js'
import type { Tree } from '../../../baseline/trees.js'
import { isInside, pathFrom } from '../../../runtime/paths.js'
import type { Invocation } from '../../launch.js'
import { isCode, sourcesIn } from '../find-scripts.js'
import { type Candidate, callsOf, candidatesOf, isPreparing, prepares } from './candidates.js'
import { type BenchmarkScript, benchmarkScripts, packageAround, placeOf } from './places.js'
import { omissionsAmong } from './roles.js'
import { runCommand, type ScriptCall } from './script-calls.js'
import type { Traits } from './traits.js'

export interface Chosen {
  /** From the tree's `cwd`. */
  path: string
  invocation: Invocation
  traits: Traits
  /** The command of the package script, where that adds anything to the `invocation`. */
  script?: string
  /** The commands that its script runs first, but for other benchmarks. */
  steps: string[]
}

export interface Search extends FruitlessSearch {
  chosen: Chosen[]
}

type Call = ScriptCall & { script: BenchmarkScript }

export function search(tree: Tree): Search {
  const sources = sourcesIn(tree).map((path) => join(tree.cwd, path))
  const placed = sources.filter((file) => isCode(file) && placeOf(file, tree) !== undefined)
  const scripts = benchmarkScripts(
    sources.filter((file) => basename(file) === 'package.json').map(dirname),
    tree,
  )
  const calls = scripts
    .flatMap((script) => callsOf(script).map((call) => ({ ...call, script })))
    .filter(({ file }) => isInside(file, tree.root) && !isInstalled(pathFrom(tree.root, file)))
    .map((call) => ({ ...call, file: sources.includes(call.file) ? call.file : sourceOf(call.file, placed) }))
  const files = [...new Set([...placed, ...calls.map(({ file }) => file)])].sort()
  const candidates = candidatesOf(files, scripts, tree)
  const omissions = omissionsAmong(candidates)
  const taken = candidates.filter((each) => !omissions.has(each))
  const runners = candidates.filter((each) => omissions.get(each) === 'runner').map(({ file }) => file)
  const measuring = new Set([...runners, ...taken.map(({ file }) => file)])
  const named = scripts.filter(({ kind }) => kind !== 'other')
  const opaque = named.find(({ name, steps }) => !isPreparing(name) && steps.at(-1)?.calls.length === 0)
  return {
    chosen: taken.map((each) => chosenAs(each, callFor(each.file, calls, runners), measuring, tree)),
    leftOut: [...omissions].map(([{ file }, why]) => ({ path: pathFrom(tree.cwd, file), why })),
    places: [...new Set(placed.map((file) => pathFrom(tree.cwd, placeOf(file, tree) as string)))],
    scripts: named.map((script) => runCommand(script, tree)),
    command: opaque && runCommand(opaque, tree),
  }
}

/** The TypeScript file among `sources` that a built file is made from, so that the two are not both measured. */
function sourceOf(built: string, sources: string[]): string {
  return sources.find((file) => /\.[cm]?tsx?$/.test(file) && parse(file).name === parse(built).name) ?? built
}

/** The first call of a file, or else that of a runner, which hands all but its arguments on. */
function callFor(file: string, calls: Call[], runners: string[]): Call | undefined {
  const own = calls.find((call) => call.file === file && !prepares(call))
  const ofRunner = calls.find((call) => runners.includes(call.file) && isInside(file, dirname(call.file)))
  return own ?? (ofRunner && { ...ofRunner, args: [] })
}

/** Without a `call`, a file starts in the package that has its benchmark folder. `measuring` files are no steps. */
function chosenAs(
  { file, traits }: Candidate,
  call: Call | undefined,
  measuring: Set<string>,
  tree: Tree,
): Chosen {
  const path = pathFrom(tree.cwd, file)
  if (call === undefined) {
    const home = packageAround(placeOf(file, tree) ?? file, tree.root)
    return {
      path,
      traits,
      invocation: isInside(home, tree.cwd) ? { cwd: pathFrom(tree.cwd, home) } : {},
      steps: [],
    }
  }
  const { nodeOptions, args, env, cwd, before, script } = call
  const isPlain = cwd === tree.cwd && [...nodeOptions, ...args, ...Object.keys(env)].length === 0
  return {
    path,
    traits,
    invocation: { nodeOptions, args, env, cwd: pathFrom(tree.cwd, cwd) },
    steps: before
      .filter(({ calls }) => !calls.some((each) => measuring.has(each.file)))
      .map(({ command }) => command),
    script: isPlain ? undefined : runCommand(script, tree),
  }
}
