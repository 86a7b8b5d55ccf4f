// Holds the packages that are installed in a tree against what its own manifests and lock files ask for.

import { dirname, join, posix } from 'node:path'
import clean from 'semver/functions/clean.js'
import satisfies from 'semver/functions/satisfies.js'
import validRange from 'semver/ranges/valid.js'
import { HARNESS_PACKAGES } from '../../harnesses/known.js'
import { dependenciesOf, localPath, readManifest } from '../../runtime/manifests.js'
import { foldersUp, isInside, pathFrom, realPath } from '../../runtime/paths.js'
import { findInstalled, isInstalled, packageOf, TARBALL } from '../files.js'
import { overridesOf, type Project } from '../projects.js'
import { ownFiles } from '../trees.js'
import type { LockedPackage } from './format.js'
import { type Lock, type Locks, lockedAt } from './lock-files.js'

export interface WrongVersion {
  name: string
  version: string
  /** A version or a range, and the lock file or manifest that asks for it, from the tree's root. */
  wanted: string
  askedBy: string
  /** The project whose install would mend it. */
  project: Project
}

/** An installed package, as another package's dependency. */
interface Installed {
  name: string
  folder: string
  version: string
}

/**
 * The first wrong package among those that hold one of the `loaded` files. With `withUnloaded`, all that the same
 * projects ask for count, as they must where a build may have used any. A package that is missing is not wrong.
 */
export function wrongVersion(
  locks: Locks,
  loaded: Iterable<string>,
  withUnloaded: boolean,
): WrongVersion | undefined {
  return new Inspection(locks, [...loaded], withUnloaded).run()
}

class Inspection {
  private readonly locks: Locks
  private readonly loaded: string[]
  private readonly withUnloaded: boolean
  /** The folders that hold a loaded file. */
  private readonly inUse: Set<string>
  private readonly visited: Set<string> = new Set()

  constructor(locks: Locks, loaded: string[], withUnloaded: boolean) {
    this.locks = locks
    this.loaded = loaded
    this.withUnloaded = withUnloaded
    this.inUse = new Set([...new Set(loaded.map((path) => dirname(path)))].flatMap(foldersUp))
  }

  run(): WrongVersion | undefined {
    const { root, cwd } = this.locks.tree
    const users = new Set([cwd, ...ownFiles(this.loaded, this.locks.tree)].flatMap(foldersUp))
    const isUser = (folder: string): boolean => users.has(join(root, folder))
    const projects = this.locks.projects.filter(({ packages }) => packages.some(isUser))
    for (const project of projects)
      for (const folder of project.packages.filter((each) => this.withUnloaded || isUser(each))) {
        const wrong = this.inPackage(folder, project)
        if (wrong !== undefined) return wrong
      }
    return this.amongUndeclared(projects)
  }

  /** Follows the dependencies of one of the tree's own packages. */
  private inPackage(folder: string, project: Project): WrongVersion | undefined {
    const { root } = this.locks.tree
    const lock = this.locks.of(folder)
    const overrides = overridesOf(join(root, project.folder))
    for (const [name, value] of Object.entries(dependenciesOf(readManifest(join(root, folder))))) {
      const [range, installed] = [String(value), this.find(name, join(root, folder))]
      if (installed === undefined) continue
      const locked = lockedAt(lock?.file, lock?.file?.keyOf(lock.folder, name, range))
      const isOverridden = overrides.includes(name)
      const isCurrent =
        isOverridden || range.startsWith('catalog:') || lock?.file?.isCurrent(lock.folder, name, range)
      const fits = isOverridden || fitsRange(installed.version, range, isCurrent ? undefined : locked)
      if (!fits) return { ...installed, wanted: range, askedBy: posix.join(folder, 'package.json'), project }
      const wrong = lock && this.follow(installed, isCurrent ? locked : undefined, lock, project)
      if (wrong !== undefined) return wrong
    }
    return undefined
  }

  private follow(
    installed: Installed,
    locked: LockedPackage | undefined,
    lock: Lock,
    project: Project,
  ): WrongVersion | undefined {
    if (locked === undefined) return undefined
    const wanted = clean(locked.version ?? '', { loose: true })
    if (wanted !== null && wanted !== installed.version)
      return { ...installed, wanted, askedBy: lock.path, project }
    if (this.visited.has(installed.folder)) return undefined
    this.visited.add(installed.folder)
    for (const [name, key] of locked.dependencies) {
      const next = this.find(name, installed.folder)
      const wrong = next && this.follow(next, lockedAt(lock.file, key), lock, project)
      if (wrong !== undefined) return wrong
    }
    return undefined
  }

  /** Checks the loaded packages that no manifest in use asks for. The lock file has them for some other package. */
  private amongUndeclared(projects: Project[]): WrongVersion | undefined {
    const declared = new Set(
      [...this.inUse].flatMap((folder) => Object.keys(dependenciesOf(readManifest(folder)))),
    )
    const packages = new Map(
      this.loaded.flatMap((path) => packageOf(path) ?? []).map((each) => [each.folder, each.name]),
    )
    for (const [folder, name] of packages) {
      const project = projects.findLast((each) => isInside(folder, join(this.locks.tree.root, each.folder)))
      const lock = project && this.locks.of(project.folder)
      const installed = declared.has(name) ? undefined : this.find(name, folder)
      if (project === undefined || lock?.file === undefined || installed === undefined) continue
      const entries = [...lock.file.packages.values()].filter((each) => each.name === name && each.version)
      const locked = entries.find(({ version }) => version === installed.version) ?? entries[0]
      const wrong = this.follow(installed, locked, lock, project)
      if (wrong !== undefined) return wrong
    }
    return undefined
  }

  /** The package that Node finds under this name, where it counts. The tree's own packages and the tools that measure do not. */
  private find(name: string, from: string): Installed | undefined {
    const { root } = this.locks.tree
    const link = findInstalled(name, from)
    if (link === undefined || name === 'perfrec' || HARNESS_PACKAGES.includes(name)) return undefined
    const folder = realPath(link)
    const isOwn = isInside(folder, root) && !isInstalled(pathFrom(root, folder))
    if (isOwn || !(this.withUnloaded || this.inUse.has(folder))) return undefined
    const version = clean(String(readManifest(folder).version), { loose: true })
    return version === null ? undefined : { name, folder, version }
  }
}

/**
 * Whether a version can be what a manifest asks for. A tarball or a repository names none, so there the version must
 * only not be that of the `outdated` entry which the lock file has from an earlier range.
 */
function fitsRange(version: string, range: string, outdated: LockedPackage | undefined): boolean {
  const wanted = validRange(range.replace(/^npm:(.+@)?/, ''))
  if (wanted !== null) return satisfies(version, wanted, { includePrerelease: true })
  const isTarball = TARBALL.test(range) && localPath(range)?.startsWith('/') !== true
  return !isTarball || outdated?.version !== version
}
