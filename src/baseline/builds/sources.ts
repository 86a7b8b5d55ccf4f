// The source files of a tree, and which of them import which.

import { join, posix } from 'node:path'
import { groupBy } from '../../interchange/groups.js'
import { importsIn, packageName } from '../../runtime/imports.js'
import { readManifest } from '../../runtime/manifests.js'
import { readText } from '../../runtime/text-file.js'
import { isBenchmarkPath } from '../benchmark-files.js'
import { isInstalled, SCRIPT } from '../files.js'
import type { Tree } from '../trees.js'

const OTHER_LANGUAGE = /\.(vue|svelte|coffee|res|rs|cc?|cpp|h|zig|wat|ne|peggy|pegjs|jison)$/
const NO_CODE_UNDER_TEST = /(^|\/)\.|\.(config|test|spec|test-d|d)\.\w+$/
const AUXILIARY_FOLDER = /(^|\/)(docs?|examples?|scripts|tools|website|demos?)\//

/** Whether a path from a package's folder is that of code which may be under test: no test, benchmark or config. */
export function isLibraryCode(file: string): boolean {
  const isCode = SCRIPT.test(file) || OTHER_LANGUAGE.test(file)
  return isCode && !NO_CODE_UNDER_TEST.test(file) && !isBenchmarkPath(file) && !isInstalled(file)
}

/** Whether it lies where projects mostly keep code that they do not ship. */
export function isAuxiliary(file: string): boolean {
  return AUXILIARY_FOLDER.test(file)
}

/** The imports among some of a tree's files. Paths are from its root. */
export class ImportGraph {
  private readonly imports: Map<string, string[]> = new Map()
  private readonly importers: Map<string, string[]> = new Map()

  constructor({ root }: Tree, files: string[]) {
    const byStem = groupBy(files, stemOf)
    for (const file of files.filter((each) => SCRIPT.test(each))) {
      const targets = importsIn(readText(join(root, file)) ?? '').flatMap((name) => {
        const candidates = name.startsWith('.')
          ? byStem.get(stemOf(posix.join(posix.dirname(file), name)))
          : []
        // A compiler may have put its output beside the source.
        return (
          candidates?.find((each) => posix.extname(each) === posix.extname(file)) ?? candidates?.[0] ?? []
        )
      })
      this.imports.set(file, targets)
      for (const target of targets) this.importers.set(target, [...(this.importers.get(target) ?? []), file])
    }
  }

  /** A file and all that import it, also through others. */
  users(file: string): Set<string> {
    return closure([file], this.importers)
  }

  /** All files of the programs that a file is part of. */
  programsOf(file: string): Set<string> {
    return closure(this.users(file), this.imports)
  }
}

/** Whether any of these files imports one of these packages. */
export function importsPackage(paths: string[], names: string[]): boolean {
  return paths
    .map((path) => readText(path) ?? '')
    .some(
      (text) =>
        names.some((name) => text.includes(name)) &&
        importsIn(text).some((each) => names.includes(packageName(each))),
    )
}

/** Whether a package's manifest names a file as one to load, or with `asMain` as its main one. `file` is from its `folder`. */
export function isEntry(file: string, folder: string, asMain = false): boolean {
  const { main = 'index.js', module, browser, exports, bin } = readManifest(folder)
  const named: string[] =
    JSON.stringify([exports ?? main, ...(asMain ? [] : [main, module, browser, bin])]).match(/[^"]+/g) ?? []
  return named.some((path) => stemOf(posix.normalize(path)) === stemOf(file))
}

function closure(start: Iterable<string>, edges: Map<string, string[]>): Set<string> {
  const found = new Set(start)
  for (const file of found) for (const next of edges.get(file) ?? []) found.add(next)
  return found
}

function stemOf(path: string): string {
  return path.replace(SCRIPT, '').replace(/(^|\/)(index|\.)?$/, '')
}
