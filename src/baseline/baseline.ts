import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import type { RunFinding } from '../analysis/findings/run.js'
import type { Document } from '../ftdc/documents.js'
import { lackingText, ownPackagesAdvice } from '../report/wording/remedies.js'
import { gitCommit } from '../runtime/git-commit.js'
import { InputError } from '../runtime/input-error.js'
import { enteredAt, foldersUp, isInside, pathFrom, realPath } from '../runtime/paths.js'
import { auditCopies, auditSources, PackageAudit } from './audit.js'
import { Builds } from './builds/builds.js'
import { type CommandOptions, runBuild, runStep } from './commands.js'
import { baseEnvironment, withPlugAndPlay } from './environment.js'
import { isBinaryCode, sameContent } from './files.js'
import { commitsAhead } from './git/revisions.js'
import { Installation } from './installation.js'
import { borrowedWorkspace } from './links.js'
import { LocalCopies } from './local-copies.js'
import { Locks } from './locks/lock-files.js'
import { wrongVersion } from './locks/versions.js'
import { type Origin, treeOfCommit, treeOfFolder } from './origin.js'
import { PackageMirror } from './packages.js'
import type { Temporary } from './place.js'
import { installCommand, managerOf, type Project } from './projects.js'
import { keepModuleType, type Release, treeOfRelease } from './release.js'
import { counterpart, filesIn, ownFiles, type Tree, type Trees } from './trees.js'

export interface BaselineOptions extends CommandOptions, Temporary {
  against: string
  /** A shell command that prepares the baseline, in place of an install. */
  setup?: string
  /** A shell command that builds a side. */
  build?: string
  /** Files and folders of the head that the baseline gets too. */
  copy: string[]
  sameScripts: boolean
}

/** What is known of a baseline by where it came from. */
interface Provenance {
  kind: Origin['kind']
  git?: Document
  release?: Release
  findings?: RunFinding[]
  staleSubmodules?: string[]
}

/** The other side of a comparison, in a folder where it can be run. */
export class Baseline {
  readonly trees: Trees
  /** Its commit, for the metadata. */
  readonly git: Document | undefined
  readonly release: Release | undefined
  /** The folders of the submodules that the head should have at another commit than the baseline's, and does not. */
  readonly staleSubmodules: string[]
  /** When its last build began. */
  builtAt: number | undefined
  private readonly provenance: Provenance
  private readonly options: BaselineOptions
  /** Only a commit needs one. A folder has its own packages, and a release is given them. */
  private readonly installation: Installation | undefined
  /** By the head's path, what it had in place of each adopted file. */
  private readonly replaced: Map<string, Buffer | undefined> = new Map()

  static async create(origin: Origin, tree: Tree, options: BaselineOptions): Promise<Baseline> {
    const { against, scratch, sameScripts, copy, onNotice } = options
    const { kind } = origin
    const head = { ...tree, files: tree.files.length > 0 ? tree.files : filesIn(tree.root) }
    if (kind === 'folder') {
      const base = treeOfFolder(origin.folder, head, scratch, sameScripts || copy.length > 0)
      return new Baseline({ head, base }, { kind, git: gitCommit(origin.folder) }, options)
    }
    if (kind === 'release') {
      const { base, release } = await treeOfRelease(origin.spec, head, options)
      return new Baseline({ head, base }, { kind, release }, options)
    }
    const { commit, repository } = origin
    onNotice(`checking out ${against} (${commit.slice(0, 10)})`)
    const findings = await commitsAhead(against, commit, repository, onNotice)
    const staleSubmodules: string[] = []
    const base = await treeOfCommit(origin, head, {
      ...options,
      onStaleSubmodule: (folder) => staleSubmodules.push(folder),
    })
    return new Baseline({ head, base }, { kind, git: { commit }, findings, staleSubmodules }, options)
  }

  private constructor(trees: Trees, provenance: Provenance, options: BaselineOptions) {
    this.trees = trees
    this.git = provenance.git
    this.release = provenance.release
    this.staleSubmodules = provenance.staleSubmodules ?? []
    this.provenance = provenance
    this.options = options
    const writable = options.setup !== undefined || options.build !== undefined
    this.installation =
      provenance.kind === 'commit' ? new Installation(trees, { ...options, writable }) : undefined
  }

  /** The lock files that say what each side asks for. A release has none. */
  get locks(): { head: Locks; base?: Locks } {
    const { head, base } = this.trees
    return (
      this.installation?.locks ?? { head: new Locks(head), base: this.release ? undefined : new Locks(base) }
    )
  }

  /** Whether it runs the head's scripts. */
  get sameScripts(): boolean {
    return this.options.sameScripts
  }

  get env(): NodeJS.ProcessEnv {
    const { base } = this.trees
    const env = baseEnvironment(this.isFolder ? { head: base, base } : this.trees, this.options.env)
    // pnpm would take a mirror for a damaged install, and replace it before any script.
    return withPlugAndPlay({ ...env, pnpm_config_verify_deps_before_run: 'false' }, base.cwd)
  }

  /** Gives it packages and data, and builds it. `used` are the scripts, and the files that they load in the head. */
  async prepare(used: string[]): Promise<void> {
    const { installation, options, trees, release } = this
    for (const path of options.copy)
      this.place(enteredAt(resolve(trees.head.cwd, path), trees.head.root), true)
    if (installation !== undefined) {
      const projects = new Set(
        [trees.head.cwd, ...used].flatMap((path) => installation.projectsAround(path).reverse()),
      )
      installation.expectGenerated(used)
      // The build may pack what a project is installed from. The audit then shows whether it still needs an install.
      const waits = (project: Project): boolean =>
        options.build !== undefined && installation.missingTarball(project) !== undefined
      const toInstall = [...projects].filter(
        (project) => installation.needOf(project) !== undefined && !waits(project),
      )
      installation.mirror(toInstall)
      for (const project of options.setup === undefined ? toInstall : [])
        await this.install(installation, project, installation.needOf(project) as string)
    }
    // The builds of the repository's other packages stay the head's.
    for (const path of release?.isOwn ? ownFiles(used, trees.head) : [])
      if (!isInside(counterpart(path, trees), release?.folder as string)) this.place(path)
    await this.build(used, options.setup)
  }

  /** Puts files of the head in place of its own, and returns those that differed. */
  adopt(paths: string[]): string[] {
    const differing = paths.filter((path) => !sameContent(path, counterpart(path, this.trees)))
    for (const path of differing) {
      const own = counterpart(path, this.trees)
      this.replaced.set(path, existsSync(own) ? readFileSync(own) : undefined)
      this.place(path)
    }
    for (const path of paths)
      if (this.release) keepModuleType(path, counterpart(path, this.trees), this.release)
    const { head, base } = this.trees
    const folders = differing.flatMap((path) => foldersUp(dirname(path)))
    for (const folder of new Set(folders.filter((each) => isInside(each, head.cwd)))) {
      // A new folder of benchmarks may be a package, with a module type and dependencies of its own.
      const manifest = join(folder, 'package.json')
      if (!existsSync(manifest) || existsSync(counterpart(manifest, this.trees))) continue
      this.place(manifest)
      const [from, to] = this.isFolder ? [head.cwd, base.cwd] : [head.root, base.root]
      const mirror = new PackageMirror(from, to, true)
      mirror.addFolder(pathFrom(from, folder))
      mirror.relinkLocal(pathFrom(from, folder))
    }
    return differing
  }

  /** Undoes `adopt` for those of these files that it had a version of, and returns them. */
  restore(paths: string[]): string[] {
    const restored = paths.filter((path) => this.replaced.get(path) !== undefined)
    for (const path of restored) {
      writeFileSync(counterpart(path, this.trees), this.replaced.get(path) as Buffer)
      this.replaced.delete(path)
    }
    return restored
  }

  /** Whether it has this file only by `adopt`. */
  wasAdded(path: string): boolean {
    return this.replaced.has(path) && this.replaced.get(path) === undefined
  }

  /** Whether it would get this package of the head's along with the head's scripts. */
  wouldBorrow(name: string): boolean {
    return this.installation?.lendable.has(name) === true
  }

  /**
   * Checks the files that its scripts loaded. Where packages from the head will not do, it installs its own
   * and returns nothing, and the scripts have to be run again. Otherwise it returns the findings that are left.
   */
  async audit(
    { load: loaded, read }: Record<'load' | 'read', Set<string>>,
    usedInHead: string[],
  ): Promise<RunFinding[] | undefined> {
    const { installation, options, trees } = this
    const findings = [
      ...(this.provenance.findings ?? []),
      ...auditCopies([...loaded, ...[...read].filter(isBinaryCode)], options.copy, trees),
      ...auditSources(loaded, trees, !this.isFolder),
    ]
    const reinstall = async (project: Project, why: string): Promise<undefined> => {
      await this.install(installation as Installation, project, why)
      await this.build(usedInHead)
    }
    const audit = new PackageAudit(trees, installation, options.sameScripts)
    let ofPackages: RunFinding | undefined
    for (const path of loaded) {
      const suspect = audit.check(path)
      if (suspect === undefined) continue
      const { reason, isCopy, mirroredFor, isOwnInstall } = suspect
      if (mirroredFor !== undefined && options.setup === undefined) return reinstall(mirroredFor, reason)
      // Its own install may bring a file that the head has since taken into its sources.
      if (isCopy && !isOwnInstall) throw this.leak(`the baseline would run the head's code: ${reason}`)
      ofPackages ??= {
        code: 'base-may-run-head-code',
        evidence: reason,
        setup: isOwnInstall ? undefined : this.ownInstall(),
      }
    }
    const wrong = installation && wrongVersion(installation.locks.base, loaded, options.build !== undefined)
    if (wrong && options.setup === undefined && !installation.hasInstalled(wrong.project))
      return reinstall(
        wrong.project,
        `${wrong.name} ${wrong.version} is installed, and ${wrong.askedBy} asks for ${wrong.wanted} in ${options.against}`,
      )
    return ofPackages === undefined ? findings : [...findings, ofPackages]
  }

  private get isFolder(): boolean {
    return this.provenance.kind === 'folder'
  }

  private async install(installation: Installation, project: Project, why: string): Promise<void> {
    const tarball = installation.missingTarball(project)
    if (tarball === undefined) return installation.install(project, why)
    const { head } = this.trees
    const copies = new LocalCopies(head)
    const copy = copies.copies.find((each) => each.tarball === tarball)
    const build =
      copy &&
      (this.options.build ??
        new Builds(head).commandFor([pathFrom(head.root, join(copy.source, 'package.json'))]))
    const file = pathFrom(head.cwd, tarball)
    const lack = copy
      ? { files: [file], build: { output: file, command: copies.renewal(copy, build) }, copy: [] }
      : { files: [file], copy: [file] }
    throw new InputError(`nothing can be compared, because ${lackingText(lack)}`)
  }

  /** Runs the set-up, if one is given, and the build. Either may remove what the baseline was lent. */
  private async build(used: string[], setup?: string): Promise<void> {
    const { installation, options, trees } = this
    const lend = (): void => installation?.lend(options.sameScripts ? used : [])
    lend()
    if (setup !== undefined) {
      options.onNotice(`setting up the baseline: ${setup}`)
      await runStep({ command: setup, name: 'the set-up' }, trees.base.cwd, this.env, options)
      lend()
    }
    const borrowed = this.isFolder ? borrowedWorkspace(trees.base.cwd) : undefined
    if (borrowed !== undefined)
      throw this.leak(`${options.against} would load "${borrowed}" from the tree around it`)
    // A release is built already, and may have no sources.
    if (options.build === undefined || this.release?.isOwn) return
    options.onNotice(`building the baseline: ${options.build}`)
    this.builtAt = await runBuild(options.build, trees.base.cwd, this.env, options)
    lend()
  }

  private place(path: string, keepTimes: boolean = false): void {
    const target = counterpart(path, this.trees)
    // What lies outside is shared as it is, and a link in the checkout must not lead a copy out of it.
    if (!isInside(realPath(dirname(target)), this.trees.base.root) || !existsSync(path)) return
    rmSync(target, { recursive: true, force: true })
    mkdirSync(dirname(target), { recursive: true })
    cpSync(realPath(path), target, { recursive: true, verbatimSymlinks: true, preserveTimestamps: keepTimes })
  }

  private leak(message: string): InputError {
    return new InputError(`${message}; ${ownPackagesAdvice(this.ownInstall())}`)
  }

  /** The command that gives it packages of its own. */
  private ownInstall(): string {
    const { head, base } = this.trees
    return installCommand(base.cwd, managerOf(base.cwd, head.cwd))
  }
}
