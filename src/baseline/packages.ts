import {
  constants,
  copyFileSync,
  existsSync,
  linkSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readlinkSync,
  realpathSync,
  rmSync,
  statSync,
  symlinkSync,
} from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { dependenciesOf, localPath, readManifest } from '../runtime/manifests.js'
import { rebasePath } from '../runtime/paths.js'
import { isUnmanaged } from './files.js'
import { linkFolder } from './links.js'

/**
 * Gives a checkout the packages that are installed in the head. They are mirrored file by file: through a
 * link to the head's folder, a package that imports a workspace would find the head's code.
 */
export class PackageMirror {
  private readonly head: string
  private readonly base: string
  private hardLinks: boolean

  /** `writable` says that something may change the files, which must then be copies. */
  constructor(head: string, base: string, writable: boolean) {
    this.head = head
    this.base = base
    this.hardLinks = !writable
  }

  /** Mirrors the packages of this folder of the repository. */
  addFolder(folder: string): void {
    this.addModules(join(this.head, folder, 'node_modules'), join(this.base, folder, 'node_modules'))
  }

  /** Mirrors the packages that Node would find above the repository. */
  addAncestors(): void {
    for (let folder = this.head; folder !== dirname(folder); folder = dirname(folder)) {
      this.addModules(join(dirname(folder), 'node_modules'), join(dirname(this.base), 'node_modules'))
    }
  }

  /** Some package managers install a `file:` dependency as a copy, which here would be of the head's code. */
  relinkLocal(folder: string): void {
    for (const [name, range] of Object.entries(dependenciesOf(readManifest(join(this.base, folder))))) {
      const path = localPath(range)
      const target = path && rebasePath(resolve(this.head, folder, path), this.head, this.base)
      if (!target || !statSync(target, { throwIfNoEntry: false })?.isDirectory()) continue
      const modules = join(this.base, folder, 'node_modules')
      const link = join(modules, name)
      if (link === modules || rebasePath(link, modules, modules) === undefined) continue
      linkFolder(target, link)
    }
  }

  private addModules(source: string, target: string): void {
    if (!existsSync(source)) return
    // A link that is under version control would lead back into the head.
    if (lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink()) rmSync(target)
    const root = realpathSync(source)
    const walk = (from: string, to: string): void => {
      mkdirSync(to, { recursive: true })
      const present = new Set(readdirSync(to))
      for (const entry of readdirSync(from, { withFileTypes: true })) {
        const [path, copy] = [join(from, entry.name), join(to, entry.name)]
        const isScope =
          entry.isDirectory() &&
          entry.name.startsWith('@') &&
          !lstatSync(copy, { throwIfNoEntry: false })?.isSymbolicLink()
        const isMadeHere =
          entry.isDirectory() &&
          isUnmanaged(`${from === root ? 'node_modules' : basename(from)}/${entry.name}/`)
        if ((present.has(entry.name) && !isScope) || isMadeHere) continue
        if (entry.isDirectory()) walk(path, copy)
        else if (entry.isFile()) this.addFile(path, copy)
        else if (entry.isSymbolicLink()) symlinkSync(this.retarget(path, root, target), copy, linkType(path))
      }
    }
    walk(root, target)
  }

  private retarget(link: string, modules: string, mirror: string): string {
    const named = resolve(dirname(link), readlinkSync(link))
    const real = existsSync(link) ? realpathSync(link) : named
    return rebasePath(named, modules, mirror) ?? rebasePath(real, this.head, this.base) ?? real
  }

  private addFile(path: string, copy: string): void {
    if (this.hardLinks) {
      try {
        linkSync(path, copy)
        return
      } catch {
        this.hardLinks = false
      }
    }
    copyFileSync(path, copy, constants.COPYFILE_FICLONE)
  }
}

/** Only Windows tells links apart. A junction needs no privilege there, but can lead only to a folder. */
function linkType(link: string): 'file' | 'junction' {
  return existsSync(link) && statSync(link).isFile() ? 'file' : 'junction'
}
