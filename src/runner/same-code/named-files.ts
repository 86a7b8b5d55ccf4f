// Finds the changed files that code names, and may so load or read in a call that was not watched.
import { join, posix } from 'node:path'
import type { Trees } from '../../baseline/trees.js'
import { groupBy } from '../../interchange/groups.js'
import { pathFrom } from '../../runtime/paths.js'
import { readAlike } from './inputs.js'

/** A path without its ending, and without the name of a folder's index. */
function stemOf(path: string): string {
  return path.replace(/\.\w+$/, '').replace(/\/index$/, '')
}

/**
 * Gives the function that finds a file which a text may be the path of, and which differs between the trees. A text
 * that fits one of the `used` paths is taken to mean that one, whose content has been compared.
 */
export function changedFileNamer(trees: Trees, used: string[]): (text: string) => string | undefined {
  const { base, head } = trees
  const byStem = (paths: string[]): Map<string, string[]> =>
    groupBy(
      paths.map((path) => path.replaceAll('\\', '/')),
      (path) => posix.basename(stemOf(path)),
    )
  const [known, files] = [byStem(used), byStem([...new Set([...base.files, ...head.files])])]
  return (text) => {
    if (!/[./]\w/.test(text)) return undefined
    const stem = stemOf(text.replace(/^(\.*\/)+/, ''))
    const fitting = (paths: Map<string, string[]>): string[] =>
      (paths.get(posix.basename(stem)) ?? []).filter((path) => `/${stemOf(path)}`.endsWith(`/${stem}`))
    if (fitting(known).length > 0) return undefined
    const file = fitting(files).find(
      (each) => !readAlike('content', join(base.root, each), join(head.root, each)),
    )
    return file && pathFrom(head.cwd, join(head.root, file))
  }
}
