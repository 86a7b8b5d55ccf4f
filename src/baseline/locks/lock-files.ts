// Finds the lock file that holds for each of a tree's packages.
import { join, posix } from 'node:path'
import { readText } from '../../runtime/text-file.js'
import { findProjects, lockFileOf, managerOf, type Project } from '../projects.js'
import type { Tree } from '../trees.js'
import { bunLock } from './bun.js'
import type { LockedPackage, LockFile } from './format.js'
import { npmLock } from './npm.js'
import { pnpmLock } from './pnpm.js'
import { yarnLock } from './yarn.js'

const PARSERS: Record<string, (text: string) => LockFile> = {
  'package-lock.json': npmLock,
  'npm-shrinkwrap.json': npmLock,
  'pnpm-lock.yaml': pnpmLock,
  'yarn.lock': yarnLock,
  'bun.lock': bunLock,
}

/** A package's view of its lock file. */
export interface Lock {
  /** From the tree's root. */
  path: string
  /** Absent where the file is not understood. */
  file?: LockFile
  /** The package's folder, from the lock file's. */
  folder: string
}

/** There is nothing for a broken file, or one in a format that is not known. */
export function parseLock(name: string, text: string): LockFile | undefined {
  try {
    return PARSERS[name]?.(text)
  } catch {
    return undefined
  }
}

export function lockedAt(file: LockFile | undefined, key: string | undefined): LockedPackage | undefined {
  return key === undefined ? undefined : file?.packages.get(key)
}

export class Locks {
  readonly tree: Tree
  readonly projects: Project[]
  private readonly sources: Set<string>
  /** The root of a tree whose installed packages show which manager is in use. */
  private readonly installed: string
  /** By name and text. The two sides mostly have the same. */
  private readonly parsed: Map<string, LockFile | undefined>
  private readonly found: Map<string, Omit<Lock, 'folder'> | undefined> = new Map()

  /** A baseline that has yet to be installed is given the head's locks. */
  constructor(tree: Tree, head?: Locks) {
    this.tree = tree
    this.projects = findProjects(tree.root, tree.files)
    this.sources = new Set(tree.files)
    this.installed = (head?.tree ?? tree).root
    this.parsed = head?.parsed ?? new Map()
  }

  /** The project that installs the package in this folder. Folders are from the tree's root. */
  projectOf(folder: string): Project | undefined {
    return this.projects.find(({ packages }) => packages.includes(folder))
  }

  /** Its project's lock file where that covers it, and else its own. One that git ignores does not count. */
  of(folder: string): Lock | undefined {
    const locks = [this.projectOf(folder)?.folder ?? folder, folder].flatMap((at) => {
      const lock = this.lockIn(at)
      return lock === undefined ? [] : { ...lock, folder: posix.relative(at, folder) || '.' }
    })
    return locks.find((lock) => lock.file?.covers(lock.folder) !== false) ?? locks[0]
  }

  private lockIn(folder: string): Omit<Lock, 'folder'> | undefined {
    if (!this.found.has(folder)) this.found.set(folder, this.read(folder))
    return this.found.get(folder)
  }

  private read(folder: string): Omit<Lock, 'folder'> | undefined {
    const at = join(this.tree.root, folder)
    const name = lockFileOf(at, managerOf(at, join(this.installed, folder)))
    if (name === undefined || !this.sources.has(posix.join(folder, name))) return undefined
    const text = readText(join(at, name)) ?? ''
    if (!this.parsed.has(name + text)) this.parsed.set(name + text, parseLock(name, text))
    return { path: posix.join(folder, name), file: this.parsed.get(name + text) }
  }
}
