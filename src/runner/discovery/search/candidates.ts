// Gathers what a file's text, its place and the package scripts say about it.
import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { isBenchmarkPath } from '../../../baseline/benchmark-files.js'
import { isInstalled } from '../../../baseline/files.js'
import type { Tree } from '../../../baseline/trees.js'
import { isInside, pathFrom } from '../../../runtime/paths.js'
import { type BenchmarkScript, isAmongData } from './places.js'
import type { ScriptCall } from './script-calls.js'
import { TraitReader, type Traits } from './traits.js'

export interface Candidate {
  /** An absolute path. */
  file: string
  traits: Traits
  amongData: boolean
  /** What a package script shows: that the file is all of `npm run bench`, or only prepares for that. */
  part?: 'whole' | 'preparation'
}

const PREPARING = /(^|[:_-])(fixtures?|setup|prepare|seed|download|clean|cleanup|install)($|[:_-])/
/** A script with one of these names may also be a benchmark of building. */
const BUILDING = /(^|[:_-])(build|compile|bundle|gen|generate)($|[:_-])/

const PERFORMANCE_FOLDER = /(^|\/)_*perf(ormance)?([-_][^/]*)?\//i

export function candidatesOf(files: string[], scripts: BenchmarkScript[], tree: Tree): Candidate[] {
  const all = new Set(files)
  const reader = new TraitReader((file, script) => {
    const isBeside = isInside(file, dirname(script)) && !existsSync(join(dirname(script), 'package.json'))
    const path = pathFrom(tree.root, file)
    return (
      (all.has(file) || isBeside || isBenchmarkPath(path)) && !isInstalled(path) && !path.endsWith('.min.js')
    )
  })
  return files.map((file) => ({
    file,
    traits: reader.traitsOf(file),
    amongData: isAmongData(file, tree),
    part: partOf(file, scripts, tree),
  }))
}

export function callsOf({ steps }: BenchmarkScript): ScriptCall[] {
  return steps.flatMap(({ calls }) => calls)
}

/** Whether a script's name says that it prepares for benchmarks. */
export function isPreparing(name: string): boolean {
  return PREPARING.test(name)
}

/** Whether a call only prepares for benchmarks, by the scripts that lead to it. */
export function prepares({ inHook, through }: ScriptCall): boolean {
  return inHook || through.some(isPreparing)
}

function partOf(file: string, scripts: BenchmarkScript[], { root }: Tree): Candidate['part'] {
  const calls = scripts.flatMap(callsOf).filter((call) => call.file === file)
  if (calls.length === 0) return undefined
  const ended = scripts.filter((script) => callsOf(script).findLast((call) => !prepares(call))?.file === file)
  // Away from the benchmarks, a file that others follow is a step towards them, such as a build.
  const path = pathFrom(root, file)
  const isStep =
    !isBenchmarkPath(path) && !PERFORMANCE_FOLDER.test(path) && ended.every(({ name }) => BUILDING.test(name))
  if (isStep || calls.every(prepares)) return 'preparation'
  const isWhole = (script: BenchmarkScript): boolean => {
    const commands = script.steps.filter(({ isScript }) => !isScript)
    const own = callsOf(script).filter(
      (call) => !prepares(call) && !call.through.some((name) => BUILDING.test(name)),
    )
    return script.kind === 'main' && own.length === 1 && commands.every((step) => step.calls.includes(own[0]))
  }
  return ended.some(isWhole) ? 'whole' : undefined
}
