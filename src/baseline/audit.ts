// Looks through what the baseline's processes loaded for anything that is the head's.

import { existsSync, type Stats, statSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import type { RunFinding } from '../analysis/findings/run.js'
import { COPY_ADVICE } from '../report/wording/remedies.js'
import { InputError } from '../runtime/input-error.js'
import { readManifest } from '../runtime/manifests.js'
import { foldersUp, isInside, pathFrom, rebasePath } from '../runtime/paths.js'
import { isUntouchedCopy, packageOf, sameContent } from './files.js'
import type { Installation } from './installation.js'
import { LocalCopies } from './local-copies.js'
import { INSTALL_MARKS, type Project } from './projects.js'
import { counterpart, ownFiles, type Trees } from './trees.js'

/** A file was edited where it is so many milliseconds newer than its package's manifest. */
const EDITED_MS = { afterInstall: 100, otherwise: 60_000 }

/** Refuses the head's own files among these, but for those that the base has just the same. It returns findings. */
export function auditSources(loaded: Iterable<string>, trees: Trees, isCheckout: boolean): RunFinding[] {
  return ownFiles(loaded, trees.head)
    .filter((path) => !isInside(path, trees.base.root) && !sameContent(path, counterpart(path, trees)))
    .map((path) => {
      const file = pathFrom(trees.head.cwd, path)
      // Two folders may well share a helper that only one of them holds.
      if (!isCheckout && !existsSync(counterpart(path, trees))) return { code: 'base-loads-head-file', file }
      throw new InputError(
        `the baseline loads the head's ${file}; name it by a relative path, wherever a script, a link or a variable leads to it`,
      )
    })
}

/** Likewise for code that --copy brought, and that no build has made anew. */
export function auditCopies(used: string[], copy: string[], trees: Trees): RunFinding[] {
  const { head, base } = trees
  const copies = copy.map((path) => counterpart(resolve(head.cwd, path), trees))
  return used.flatMap((path) => {
    const file = pathFrom(base.cwd, path)
    const isCopied = !path.endsWith('.json') && copies.some((each) => isInside(path, each))
    if (!isCopied || !isUntouchedCopy(path, join(head.cwd, file))) return []
    // WebAssembly may be a benchmark's input.
    if (path.endsWith('.wasm')) return { code: 'base-has-head-copy', file }
    throw new InputError(`the baseline would run the head's ${file}; ${COPY_ADVICE}`)
  })
}

/** An installed file that the baseline loaded, and perhaps should not have. */
export interface Suspect {
  reason: string
  /** It is, byte for byte, a source that only the head has. */
  isCopy: boolean
  /** The project whose mirror holds it. An install there would replace it. */
  mirroredFor: Project | undefined
  /** It came with the checkout's own install. */
  isOwnInstall: boolean
}

export class PackageAudit {
  private readonly trees: Trees
  private readonly installation: Installation | undefined
  private readonly sameScripts: boolean
  private readonly copies: LocalCopies
  private readonly bySize: Map<number, string[]> = new Map()
  /** The repository's packages, as `name@version`. */
  private readonly own: Set<string> = new Set()

  constructor(trees: Trees, installation: Installation | undefined, sameScripts: boolean) {
    this.trees = trees
    this.installation = installation
    this.sameScripts = sameScripts
    this.copies = new LocalCopies(trees.base)
    const { root, files } = trees.head
    for (const path of files.map((file) => join(root, file))) {
      const size = statsOf(path)?.size
      if (!size || isInside(path, trees.base.root)) continue
      if (!this.bySize.get(size)?.push(path)) this.bySize.set(size, [path])
      if (basename(path) === 'package.json') this.own.add(releaseIn(dirname(path)))
    }
    this.own.delete('')
  }

  check(path: string): Suspect | undefined {
    const name = packageOf(path)?.name
    // A copy that equals the baseline's own file is right, wherever it came from.
    const own = this.copies.originOf(path)?.file
    if (name === undefined || (own !== undefined && sameContent(own, path))) return undefined
    const { head, base } = this.trees
    const inBase = isInside(path, base.root)
    const { root } = inBase ? base : head
    const isMirror = inBase && this.installation?.isMirrored(path) === true
    const mirroredFor = isMirror ? this.installation?.projectsAround(path)[0] : undefined
    const headsFile = isMirror || !inBase ? rebasePath(path, root, head.root) : undefined
    const original = this.originalOf(path)
    const reason =
      (original && `${pathFrom(root, path)} is a copy of the head's ${pathFrom(head.root, original)}`) ??
      (headsFile && this.warningAbout(headsFile)) ??
      (mirroredFor && this.mismatchOf(name, mirroredFor))
    const isOwnInstall = inBase && !isMirror && this.installation !== undefined
    return reason ? { reason, isCopy: original !== undefined, mirroredFor, isOwnInstall } : undefined
  }

  /** Why the baseline's own install would lack a mirrored package, or have it in another version. */
  private mismatchOf(name: string, project: Project): string | undefined {
    const isAdded = !this.sameScripts && this.installation?.isAdded(name)
    return this.installation?.needOf(project) ?? (isAdded ? `only the head asks for ${name}` : undefined)
  }

  /** The source of the head, with no equal in the base, that an installed file is a copy of. */
  private originalOf(path: string): string | undefined {
    return this.bySize
      .get(statsOf(path)?.size ?? 0)
      ?.find((file) => sameContent(file, path) && !sameContent(file, counterpart(file, this.trees)))
  }

  /** Why one of the head's installed files may not be what the baseline's own install would give. */
  private warningAbout(path: string): string | undefined {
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
