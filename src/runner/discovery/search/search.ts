// Looks for benchmarks in a tree's benchmark folders and package scripts, without running anything.
import { existsSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import type { FruitlessSearch, LeftOut, Omission } from '../../../analysis/findings/search.js'
import { isBenchmarkPath } from '../../../baseline/benchmark-files.js'
import { isInstalled } from '../../../baseline/files.js'
import type { Tree } from '../../../baseline/trees.js'
import { packageFolder } from '../../../harnesses/copies.js'
import { readManifest } from '../../../runtime/manifests.js'
import { foldersUp, isInside, pathFrom } from '../../../runtime/paths.js'
import type { Invocation } from '../../launch.js'
import { harnessHintsIn, wrapsHarness } from '../detect-harness.js'
import { isBenchmarkFile, isCode, sourcesIn } from '../find-scripts.js'
import { type Candidate, isCalledGenerator, omissionsAmong } from './roles.js'
import {
  type PackageScript,
  runCommand,
  type ScriptCall,
  type Step,
  scriptsOf,
  stepsOf,
} from './script-calls.js'
import { TraitReader, type Traits } from './traits.js'

export interface Chosen {
  /** From the tree's `cwd`. */
  path: string
  invocation: Invocation
  traits: Traits
  /** The command of the package script that gave the `invocation` anything. */
  script?: string
  /** The commands that its script runs first, but for other benchmarks. */
  steps: string[]
}

export interface Search extends FruitlessSearch {
  chosen: Chosen[]
}

const BENCH_FOLDER = /^_*bench(es|marks?)?_*$/i
const BENCH_FILE = /^bench(marks?)?([-_.]|$)|[-_]bench(marks?)?\.\w+$/i
const BENCH_SCRIPT = /(^|[:_-])(bench(marks?)?|perf)($|[:_-])/
/** Folders with other projects' code, or with what a benchmark reads. */
const DATA_FOLDER = /(^|\/)_*(fixtures?|data|samples?|inputs?|corpus|assets|vendor|third[-_]party|deps)_*\//i
/** The words in the name of a script that prepares for benchmarks. */
const PREPARING_SCRIPT = /(^|[:_-])(fixtures?|setup|prepare|seed|download|clean|cleanup|install)($|[:_-])/

export function search(tree: Tree): Search {
  const sources = sourcesIn(tree, (file) => /bench|package\.json$/i.test(file)).map((path) =>
    join(tree.cwd, path),
  )
  const scripts = benchmarkScripts(sources, tree).map((script) => ({
    ...script,
    steps: stepsOf(script, tree),
  }))
  const calls = scripts
    .flatMap((script) => script.steps.flatMap((step) => step.calls.map((call) => ({ ...call, script }))))
    .filter(({ file }) => isInside(file, tree.root) && !isInstalled(pathFrom(tree.root, file)))
  const placed = sources.filter((file) => isCode(file) && placeOf(file, tree) !== undefined)
  const files = [...new Set([...placed, ...calls.map(({ file }) => file)])].sort()
  const candidates = candidatesOf(files, tree).map((each) => ({ ...each, part: partOf(each.file, scripts) }))
  const omissions = omissionsAmong(candidates)
  const taken = candidates.filter((each) => !omissions.has(each))
  const isBenchmark = (call: ScriptCall): boolean =>
    candidates.some((each) => each.file === call.file && [undefined, 'runner'].includes(omissions.get(each)))
  const chosen = taken.map(({ file, traits }): Chosen => {
    const path = pathFrom(tree.cwd, file)
    // A runner hands its folder and variables on to the files that it starts.
    const runners = candidates.filter(
      (each) => omissions.get(each) === 'runner' && isInside(file, dirname(each.file)),
    )
    const own = calls.find((each) => each.file === file && !prepares(each))
    const call = own ?? calls.find((each) => runners.some((runner) => runner.file === each.file))
    if (call === undefined) return { path, traits, invocation: { cwd: homeOf(file, tree) }, steps: [] }
    const { nodeOptions, env } = call
    const invocation = { nodeOptions, args: own?.args ?? [], env, cwd: pathFrom(tree.cwd, call.cwd) }
    const isPlain =
      invocation.cwd === '.' && nodeOptions.length + invocation.args.length + Object.keys(env).length === 0
    const steps = call.before.filter((step) => !step.calls.some(isBenchmark)).map(({ command }) => command)
    return { path, traits, invocation, steps, script: isPlain ? undefined : runCommand(call.script, tree) }
  })
  const named = scripts.filter(({ name }) => BENCH_SCRIPT.test(name))
  const other = named.find(
    ({ name, steps }) => !PREPARING_SCRIPT.test(name) && steps.at(-1)?.calls.length === 0,
  )
  return {
    chosen,
    leftOut: [...omissions].map(([{ file }, why]) => ({ path: pathFrom(tree.cwd, file), why })),
    places: [...new Set(placed.map((file) => pathFrom(tree.cwd, placeOf(file, tree) as string)))],
    scripts: named.map((script) => runCommand(script, tree)),
    command: other && runCommand(other, tree),
  }
}

/**
 * The files of a folder that the user named, as `paths` from the tree's `cwd`, that must not run. Any that may have
 * tasks of a known harness runs, and so does any that is merely not seen to measure.
 */
export function leftOutOfFolder(paths: string[], tree: Tree): LeftOut[] {
  const files = paths.map((path) => resolve(tree.cwd, path))
  const scripts = benchmarkScripts([join(tree.cwd, 'package.json')], tree).map((script) => ({
    ...script,
    steps: stepsOf(script, tree),
  }))
  const candidates = candidatesOf(files, tree).map((each) => ({ ...each, part: partOf(each.file, scripts) }))
  const omissions = omissionsAmong(candidates)
  return candidates.flatMap((candidate, i) => {
    const why = omissions.get(candidate)
    const isHarmless = why === undefined || why === 'untimed' || candidate.traits.onlyExports
    const runs =
      isHarmless || isBenchmarkFile(candidate.file) || mayHaveTasks(candidate, why, candidates, tree)
    return runs ? [] : { path: paths[i], why }
  })
}

/** Whether a file may come to a known harness, also by ways that its text does not show. */
function mayHaveTasks(candidate: Candidate, why: Omission, all: Candidate[], { root }: Tree): boolean {
  const { file, traits } = candidate
  const hasKnown = (each: Candidate): boolean => harnessHintsIn(each.file).known.size > 0
  // A generator may share a helper that has a harness, and use none of that part.
  if (hasKnown(candidate) && (traits.usesHarness || why !== 'generator')) return true
  if (why === 'generator' && isCalledGenerator(candidate)) return false
  if (traits.spawns && all.some((each) => each.traits.hasParent && hasKnown(each))) return true
  if (why === 'runner') return !traits.spawns && all.some(hasKnown)
  const hidesHarness = ({ name, importer }: Traits['packages'][number]): boolean => {
    const folder = packageFolder(name, importer)
    // A name that is no package, and not the project's own, is an alias.
    return folder === undefined ? name !== readManifest(packageAround(file, root)).name : wrapsHarness(folder)
  }
  return traits.computesImports || traits.packages.some(hidesHarness)
}

function candidatesOf(files: string[], tree: Tree): Candidate[] {
  const all = new Set(files)
  const reader = new TraitReader((file, script) => {
    const isBeside = isInside(file, dirname(script)) && !existsSync(join(dirname(script), 'package.json'))
    const path = pathFrom(tree.root, file)
    return (
      (all.has(file) || isBeside || isBenchmarkPath(path)) && !isInstalled(path) && !/\.min\.js$/.test(path)
    )
  })
  return files.map((file) => ({
    file,
    traits: reader.traitsOf(file),
    amongData:
      DATA_FOLDER.test(pathFrom(placeOf(file, tree) ?? dirname(file), file)) ||
      /\.(min|bundle)\.\w+$/.test(file),
  }))
}

/** The outermost benchmark folder around a file, or the file where it has such a name. A library's own part is none. */
function placeOf(file: string, { root }: Tree): string | undefined {
  const place = foldersUp(file).findLast(
    (path) =>
      path !== root &&
      isInside(path, root) &&
      (path === file ? BENCH_FILE : BENCH_FOLDER).test(basename(path)),
  )
  if (place === undefined || DATA_FOLDER.test(pathFrom(root, place))) return undefined
  const inPackage = pathFrom(packageAround(place, root), place)
  return /^(src\/.+|lib|bin|dist)\/(?!_)[^/]+$|^(lib|bin|dist)\//.test(inPackage) ? undefined : place
}

function packageAround(path: string, root: string): string {
  return (
    foldersUp(dirname(path)).find((folder) => folder === root || existsSync(join(folder, 'package.json'))) ??
    root
  )
}

/** The folder to start a file in that no script names: that of the package which has its benchmark folder. */
function homeOf(file: string, tree: Tree): string {
  const home = packageAround(placeOf(file, tree) ?? file, tree.root)
  return isInside(home, tree.cwd) ? pathFrom(tree.cwd, home) : '.'
}

/** The scripts that are named for benchmarks, and all those of a benchmark folder's own package. Plainest first. */
function benchmarkScripts(sources: string[], tree: Tree): PackageScript[] {
  const manifests = sources.filter(
    (file) => basename(file) === 'package.json' && !DATA_FOLDER.test(pathFrom(tree.cwd, file)),
  )
  return manifests
    .sort((a, b) => a.length - b.length)
    .flatMap((manifest) => {
      const folder = dirname(manifest)
      const all = [...scriptsOf(folder).keys()]
      const names = all
        .filter((name) => BENCH_SCRIPT.test(name))
        .sort((a, b) => Number(isMain(b)) - Number(isMain(a)))
      const others = BENCH_FOLDER.test(basename(folder)) ? all.filter((name) => !names.includes(name)) : []
      return [...names, ...others].map((name) => ({ folder, name }))
    })
}

function isMain(script: string): boolean {
  return /^(bench(marks?)?|perf)$/.test(script)
}

function prepares({ inHook, through }: ScriptCall): boolean {
  return inHook || through.some((name) => PREPARING_SCRIPT.test(name))
}

function partOf(file: string, scripts: (PackageScript & { steps: Step[] })[]): Candidate['part'] {
  const calls = scripts
    .flatMap(({ steps }) => steps.flatMap((step) => step.calls))
    .filter((call) => call.file === file)
  if (calls.length > 0 && calls.every(prepares)) return 'preparation'
  const isWhole = scripts.some(({ name, steps }) => {
    const own = steps.flatMap((step) => step.calls).filter((call) => !prepares(call))
    return isMain(name) && own.length === 1 && own[0].file === file && steps.at(-1)?.calls.includes(own[0])
  })
  return isWhole ? 'whole' : undefined
}
