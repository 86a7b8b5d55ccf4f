// The folders, files and package scripts that are named for benchmarks. Paths are absolute.
import { existsSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import type { Tree } from '../../../baseline/trees.js'
import { foldersUp, isInside, pathFrom } from '../../../runtime/paths.js'
import { type PackageScript, type Step, scriptsOf, stepsOf } from './script-calls.js'

export interface BenchmarkScript extends PackageScript {
  steps: Step[]
  /** `main` is `bench`, `benchmark` or `perf`. `other` is any script of a benchmark folder's own package. */
  kind: (typeof KINDS)[number]
}

const KINDS = ['main', 'named', 'other'] as const

const BENCH_FOLDER = /^_*bench(es|marks?)?_*$/i
const BENCH_FILE = /^bench(marks?)?([-_.]|$)|[-_]bench(marks?)?\.\w+$/i
const BENCH_SCRIPT = /(^|[:_-])(bench(marks?)?|perf(ormance)?)($|[:_-])/
/** Folders with other projects' code, or with what a benchmark reads. */
const DATA_FOLDER = /(^|\/)_*(fixtures?|data|samples?|inputs?|corpus|assets|vendor|third[-_]party|deps)_*\//i
/** The paths within a package at which such a name is that of a part of the library. */
const LIBRARY_PART = /^(lib|bin|dist)\/|^src\/.+\/(?!_)[^/]+$/

/** The outermost benchmark folder around a file, or the file where it has such a name. */
export function placeOf(file: string, { root }: Tree): string | undefined {
  const isNamed = (path: string): boolean => (path === file ? BENCH_FILE : BENCH_FOLDER).test(basename(path))
  const place = foldersUp(file).findLast((path) => path !== root && isInside(path, root) && isNamed(path))
  if (place === undefined || DATA_FOLDER.test(pathFrom(root, place))) return undefined
  return LIBRARY_PART.test(pathFrom(packageAround(place, root), place)) ? undefined : place
}

/** Whether a file lies where a benchmark's inputs do, or is a bundle. */
export function isAmongData(file: string, tree: Tree): boolean {
  return (
    DATA_FOLDER.test(pathFrom(placeOf(file, tree) ?? dirname(file), file)) ||
    /\.(min|bundle)\.\w+$/.test(file)
  )
}

export function packageAround(path: string, root: string): string {
  const isPackage = (folder: string): boolean => folder === root || existsSync(join(folder, 'package.json'))
  return foldersUp(dirname(path)).find(isPackage) ?? root
}

/** The benchmark scripts of the packages in `folders`: the outermost package's first, and the plainest name. */
export function benchmarkScripts(folders: string[], tree: Tree): BenchmarkScript[] {
  return folders
    .filter((folder) => !DATA_FOLDER.test(`${pathFrom(tree.cwd, folder)}/`))
    .sort((a, b) => a.length - b.length)
    .flatMap((folder) =>
      [...scriptsOf(folder).keys()]
        .map((name) => ({ folder, name, kind: kindOf(name) }))
        .filter(
          ({ kind }) => kind !== 'other' || (folder !== tree.root && BENCH_FOLDER.test(basename(folder))),
        )
        .sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind)),
    )
    .map((script) => ({ ...script, steps: stepsOf(script, tree) }))
}

function kindOf(name: string): BenchmarkScript['kind'] {
  if (/^(bench(marks?)?|perf)$/.test(name)) return 'main'
  return BENCH_SCRIPT.test(name) && !/^(pre|post)/.test(name) ? 'named' : 'other'
}
