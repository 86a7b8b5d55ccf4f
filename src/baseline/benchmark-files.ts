// Tells the files that make up a benchmark from the code under test.

import { posix } from 'node:path'
import { HARNESS_PACKAGES } from '../harnesses/known.js'
import { importsIn } from '../runtime/imports.js'
import { pathFrom } from '../runtime/paths.js'
import { readText } from '../runtime/text-file.js'
import { SCRIPT } from './files.js'
import { ownFiles, type Tree } from './trees.js'

const FOLDER = /^_*(bench(es|marks?|marking)?|perf|tests?|spec|fixtures?|testdata)_*$/i
const NAME = /(^|[._-])bench(es|marks?)?([._-]|$)/i
const TOOLS = /(^|\/)(scripts|tools)$/
const IN_LIBRARY = /(^|\/)(src|lib|source)\//
/** Places where these names are as likely those of a part of the library. */
const LIBRARY_PART = /(^|\/)((src|lib|source)\/(.*\/)?|packages\/)(perf|tests?|spec)\//
const DATA = /\.(json\w?|ndjson|txt|[ct]sv|md|html?|xml|ya?ml|css|svg|bin|gz|png|jpe?g)$/

/** Whether a path from the root is, by its name, that of a benchmark, a test or their data. */
export function isBenchmarkPath(file: string): boolean {
  const folders = file.split('/').slice(0, -1)
  // What lies in a `src` folder is code under test, also in a package that is called "perf".
  const last = folders.findLastIndex((folder) => FOLDER.test(folder))
  return NAME.test(posix.basename(file)) || (last >= 0 && !folders.slice(last).includes('src'))
}

/** The scripts, and their helpers and data among the files that they touched. */
export function benchmarkFiles(scripts: string[], touched: Iterable<string>, tree: Tree): string[] {
  const sources = new Set(tree.files)
  const own = scripts.map((path) => pathFrom(tree.root, path))
  const paths = new Map(
    [...scripts, ...ownFiles(touched, tree)].map((path) => [pathFrom(tree.root, path), path]),
  )
  const texts = new Map([...paths].map(([file, path]) => [file, (SCRIPT.test(file) && readText(path)) || '']))
  const imports = new Map([...texts].map(([file, text]) => [file, importsOf(file, text)]))
  const others = [...paths.keys()].filter(
    (file) => sources.has(file) && !own.includes(file) && posix.basename(file) !== 'package.json',
  )
  const helpers = new Set(
    others.filter(
      (file) => looksLikeHelper(file, own) || HARNESS_PACKAGES.some((name) => imports.get(file)?.has(name)),
    ),
  )
  // What the library imports is part of it, whatever its name. The loop goes on over what it adds.
  const library = new Set(others.filter((file) => !helpers.has(file)))
  for (const importer of library) {
    for (const file of helpers) {
      if (!imports.get(importer)?.has(stemOf(file))) continue
      helpers.delete(file)
      library.add(file)
    }
  }
  const names = (files: Iterable<string>, data: string): boolean =>
    [...files].some((file) => texts.get(file)?.includes(posix.basename(data)))
  const data = [...library].filter(
    (file) =>
      DATA.test(file) && !IN_LIBRARY.test(file) && names([...own, ...helpers], file) && !names(library, file),
  )
  return [...new Set([...own, ...helpers, ...data])].map((file) => paths.get(file) as string)
}

function looksLikeHelper(file: string, scripts: string[]): boolean {
  const folder = posix.dirname(file)
  const isBeside = scripts.some((script) => posix.dirname(script) === folder)
  if (isBeside && TOOLS.test(folder)) return true
  return isBenchmarkPath(isBeside ? file : file.replace(LIBRARY_PART, '/'))
}

/** The packages that a file imports, and the stems of the files. */
function importsOf(file: string, text: string): Set<string> {
  return new Set(
    importsIn(text).map((name) =>
      name.startsWith('.') ? stemOf(posix.join(posix.dirname(file), name)) : name.replace(/^perfrec\//, ''),
    ),
  )
}

/** What all ways of importing a file have in common. */
function stemOf(file: string): string {
  return `./${file.replace(SCRIPT, '').replace(/\/(index)?$/, '')}`
}
