import { copyFileSync, existsSync, lstatSync, rmSync, statSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { HARNESS_PACKAGES } from '../harnesses/known.js'
import { foldersUp, isInside, pathFrom, realPath, rebasePath } from '../runtime/paths.js'
import { type CommandOptions, runStep } from './commands.js'
import { declaredPackages, firstDifference, isKnownTo, type SideLocks } from './differences.js'
import { baseEnvironment, ownEnvironment } from './environment.js'
import { isGenerated, isInstalled, packageOf, sameContent } from './files.js'
import { linkFolder } from './links.js'
import { Locks } from './locks/lock-files.js'
import { PackageMirror } from './packages.js'
import { installCommand, managerOf, type Project } from './projects.js'
import { lacksTarball, missingTarball } from './tarballs.js'
import type { Trees } from './trees.js'

export interface InstallationOptions extends CommandOptions {
  /** The baseline's name, for messages. */
  against: string
  /** The user's command that builds a side. */
  build?: string
  /** Whether something may change the installed files. */
  writable: boolean
}

/** A checkout's packages: for each of its projects, a mirror of the head's or an install of its own. */
export class Installation {
  readonly locks: SideLocks
  /** What the head's scripts may borrow. Any other package might be one that the two sides have differently. */
  readonly lendable: Set<string>
  private readonly trees: Trees
  private readonly options: InstallationOptions
  private readonly projects: Project[]
  private readonly unmirrored: Set<Project> = new Set()
  private mirroredAt = 0
  private readonly needs: Map<Project, string | undefined> = new Map()

  constructor(trees: Trees, options: InstallationOptions) {
    this.trees = trees
    this.options = options
    const head = new Locks(trees.head)
    this.locks = { head, base: new Locks(trees.base, head) }
    this.projects = this.locks.base.projects
    const own = new Set(declaredPackages(this.projects, trees.base.root))
    this.lendable = new Set(declaredPackages(this.projects, trees.head.root).filter((name) => !own.has(name)))
  }

  /** Whether only the head asks for a package. */
  isAdded(name: string): boolean {
    return this.lendable.has(name) && !isKnownTo(this.locks.base, name)
  }

  /** The projects whose packages a file of either side can reach, innermost first. */
  projectsAround(path: string): Project[] {
    const { head, base } = this.trees
    const place = rebasePath(path, head.root, base.root) ?? path
    return this.projects.filter(({ folder }) => isInside(place, join(base.root, folder))).reverse()
  }

  /** Whether an installed file is still the mirror of the head's. A set-up or a build may have replaced it. */
  isMirrored(path: string): boolean {
    const { head, base } = this.trees
    const [project] = this.projectsAround(path)
    if (this.unmirrored.has(project) || !existsSync(path)) return false
    const original = rebasePath(path, base.root, head.root) as string
    return (
      !this.options.writable || (statSync(path).ctimeMs <= this.mirroredAt && sameContent(path, original))
    )
  }

  hasInstalled(project: Project): boolean {
    return this.unmirrored.has(project)
  }

  /** Why a mirror will not do for this project. */
  needOf(project: Project): string | undefined {
    if (!this.needs.has(project)) this.needs.set(project, this.findNeed(project))
    return this.needs.get(project)
  }

  /** Notes the head's loaded files that were generated into node_modules. An install may generate its own. */
  expectGenerated(loaded: string[]): void {
    for (const path of loaded.filter(isGenerated)) {
      const [project] = this.projectsAround(path)
      if (project === undefined || this.needOf(project) !== undefined) continue
      this.needs.set(project, `${pathFrom(this.trees.head.root, path)} was generated in the head`)
    }
  }

  /** Mirrors the head's packages, but for these projects. */
  mirror(except: Project[]): void {
    const { head, base } = this.trees
    for (const project of except) this.unmirrored.add(project)
    const left = new Set(except.flatMap(({ packages }) => packages))
    const folders = [
      ...foldersUp(base.cwd)
        .filter((folder) => isInside(folder, base.root))
        .map((folder) => pathFrom(base.root, folder)),
      ...this.projects.flatMap(({ packages }) => packages),
    ]
    const mirrored = [...new Set(folders)].filter((folder) => !left.has(folder))
    const mirror = new PackageMirror(head.root, base.root, this.options.writable)
    mirror.addAncestors()
    for (const folder of mirrored) mirror.addFolder(folder)
    for (const folder of mirrored) mirror.relinkLocal(folder)
    this.mirroredAt = Date.now() + 1
  }

  async install(project: Project, why: string): Promise<void> {
    const { head, base } = this.trees
    const tarball = missingTarball(project, this.trees)
    if (tarball !== undefined) throw lacksTarball(tarball, head, this.options.build)
    const [ours, theirs] = [head, base].map(({ root }) => join(root, project.folder))
    this.unmirrored.add(project)
    for (const folder of project.packages)
      rmSync(join(base.root, folder, 'node_modules'), { recursive: true, force: true })
    // CI often writes this file, with the way to a private registry.
    if (existsSync(join(ours, '.npmrc')) && !existsSync(join(theirs, '.npmrc')))
      copyFileSync(join(ours, '.npmrc'), join(theirs, '.npmrc'))
    const command = installCommand(theirs, managerOf(theirs, ours))
    const where = project.folder === '.' ? '' : ` in ${project.folder}`
    this.options.onNotice(`${why}, so the baseline installs its own packages${where}: ${command}`)
    const env = baseEnvironment(this.trees, this.options.env)
    // With that, managers leave out the development packages.
    if (env.NODE_ENV === 'production') delete env.NODE_ENV
    // The manager itself may be one of the head's packages.
    const PATH = [env.PATH, ownEnvironment(this.options.env).PATH].join(delimiter)
    const advice = 'to install the baseline in another way, give the command with --setup'
    await runStep({ command, name: 'the install', advice }, theirs, { ...env, PATH }, this.options)
  }

  /**
   * Lends the packages that the head's scripts need and that an install of the baseline's may not bring: the
   * harness, and those of `loaded`. They are linked only where it has none of its own.
   */
  lend(loaded: string[]): void {
    const { head, base } = this.trees
    if (this.unmirrored.size === 0 && !this.options.writable) return
    const folders = [
      head.cwd,
      ...this.projects.flatMap(({ packages }) => packages.map((folder) => join(head.root, folder))),
    ]
    const names = loaded
      .flatMap((path) => packageOf(path)?.name ?? [])
      .filter((name) => this.lendable.has(name))
    for (const name of new Set(['perfrec', ...HARNESS_PACKAGES, ...names])) {
      const source = folders.map((folder) => join(folder, 'node_modules', name)).find(existsSync)
      const link = join(base.root, 'node_modules', name)
      if (source === undefined || lstatSync(link, { throwIfNoEntry: false })) continue
      const real = realPath(source)
      if (isInside(real, head.root) && !isInstalled(pathFrom(head.root, real))) continue
      linkFolder(real, link)
    }
  }

  private findNeed(project: Project): string | undefined {
    const folder = join(this.trees.head.root, project.folder)
    if (existsSync(join(folder, '.pnp.cjs'))) return "Plug'n'Play ties packages to their folder"
    // A package.json that only marks a folder's module type, or one among test data, was never installed.
    if (existsSync(join(folder, 'package.json')) && !existsSync(join(folder, 'node_modules')))
      return undefined
    const difference = firstDifference(project, this.locks)
    return difference && `${difference} differs in ${this.options.against}`
  }
}
