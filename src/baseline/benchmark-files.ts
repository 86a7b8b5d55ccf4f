import { posix } from 'node:path'
import { pathFrom } from '../runtime/paths.js'
import { textOf } from './files.js'
import { ownFiles, type Tree } from './trees.js'

const FOLDER = /^_*(bench(es|marks?|marking)?|perf|tests?|spec|fixtures?|testdata)_*$/i
const NAME = /(^|[._-])bench(es|marks?)?([._-]|$)/i
const IMPORT = /(?:from|import|require)\s*\(?\s*['"](?:perfrec\/)?tinybench['"]/

/** Whether a path from the root is, by its name, that of a benchmark, a test or their data. */
export function isBenchmarkPath(file: string): boolean {
  const folders = file.split('/').slice(0, -1)
  // What lies in a `src` folder is code under test, also in a package that is called "perf".
  const last = folders.findLastIndex((folder) => FOLDER.test(folder))
  return NAME.test(posix.basename(file)) || (last >= 0 && !folders.slice(last).includes('src'))
}

/**
 * The sources that make up the benchmarks, as against the code under test: the scripts, and of the files
 * that they touched those that are named as such or that import tinybench.
 */
export function benchmarkFiles(scripts: string[], touched: Iterable<string>, tree: Tree): string[] {
  const sources = new Set(tree.files)
  const helpers = ownFiles(touched, tree).filter((path) => {
    const file = pathFrom(tree.root, path)
    if (!sources.has(file) || posix.basename(file) === 'package.json') return false
    return isBenchmarkPath(file) || (/\.[cm]?[jt]sx?$/.test(file) && IMPORT.test(textOf(path) ?? ''))
  })
  return [...new Set([...scripts, ...helpers])]
}
