// Looks through what the baseline's processes loaded for anything that is the head's.
import { existsSync, type Stats, statSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { foldersUp, isInside, pathFrom } from '../runtime/paths.js'
import { sameContent } from './files.js'
import { packageOf } from './installation.js'
import { readManifest } from './manifests.js'
import { INSTALL_MARKS } from './projects.js'
import { counterpart, ownFiles, type Trees } from './trees.js'

/** A file was edited where it is so many milliseconds newer than its package's manifest. */
const EDITED_MS = { afterInstall: 100, otherwise: 60_000 }

/** The head's own files among these, but for those that the base has just the same. */
export function loadedFromHead(loaded: Iterable<string>, trees: Trees): string[] {
  return ownFiles(loaded, trees.head).filter(
    (path) => !isInside(path, trees.base.root) && !sameContent(path, counterpart(path, trees)),
  )
}

export class PackageAudit {
  private readonly trees: Trees
  private readonly bySize: Map<number, string[]> = new Map()
  /** The repository's packages, as `name@version`. */
  private readonly own: Set<string> = new Set()

  constructor(trees: Trees) {
    this.trees = trees
    const { root, files } = trees.head
    for (const path of files.map((file) => join(root, file))) {
      const size = statsOf(path)?.size
      if (!size || isInside(path, trees.base.root)) continue
      if (!this.bySize.get(size)?.push(path)) this.bySize.set(size, [path])
      if (basename(path) === 'package.json') this.own.add(releaseIn(dirname(path)))
    }
    this.own.delete('')
  }

  /** The source of the head, with no equal in the base, that an installed file is a copy of. */
  originalOf(path: string): string | undefined {
    return this.bySize
      .get(statsOf(path)?.size ?? 0)
      ?.find((file) => sameContent(file, path) && !sameContent(file, counterpart(file, this.trees)))
  }

  /** Why one of the head's installed files may not be what the baseline's own install would give. */
  doubtAbout(path: string): string | undefined {
    const folder = packageOf(path)?.folder
    if (folder === undefined) return undefined
    const name = pathFrom(this.trees.head.root, path)
    if (this.own.has(releaseIn(folder))) return `${name} belongs to a copy of this repository's package`
    return wasEdited(path, folder) ? `${name} was changed after it was installed` : undefined
  }
}

function releaseIn(folder: string): string {
  const { name, version } = readManifest(folder)
  return typeof name === 'string' ? `${name}@${version}` : ''
}

function wasEdited(path: string, packageFolder: string): boolean {
  const timeOf = (file: string): number => statsOf(file)?.mtimeMs ?? NaN
  const lead = timeOf(path) - timeOf(join(packageFolder, 'package.json'))
  if (!(lead > EDITED_MS.afterInstall)) return false
  const mark = foldersUp(packageFolder)
    .flatMap((folder) => Object.keys(INSTALL_MARKS).map((name) => join(folder, name)))
    .find(existsSync)
  // An addon is compiled well after its package was unpacked.
  return (
    (mark !== undefined && timeOf(path) > timeOf(mark)) ||
    (lead > EDITED_MS.otherwise && !path.endsWith('.node'))
  )
}

function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path)
  } catch {
    return undefined
  }
}
