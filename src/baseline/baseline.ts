import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import type { RunFinding } from '../analysis/findings/run.js'
import type { Document } from '../ftdc/documents.js'
import { ownPackagesAdvice } from '../report/wording/remedies.js'
import { gitCommit } from '../runtime/git-commit.js'
import { InputError } from '../runtime/input-error.js'
import { foldersUp, isInside, pathFrom, realPath } from '../runtime/paths.js'
import { auditCopies, auditSources, PackageAudit } from './audit.js'
import { checkOutTree } from './checkout.js'
import { type CommandOptions, runStep } from './commands.js'
import { baseEnvironment, withPlugAndPlay } from './environment.js'
import { isBinaryCode, sameContent } from './files.js'
import { Installation } from './installation.js'
import { borrowedWorkspace } from './links.js'
import { type Origin, treeOfFolder } from './origin.js'
import { PackageMirror } from './packages.js'
import { installCommand, managerOf } from './projects.js'
import { counterpart, filesIn, type Tree, type Trees } from './trees.js'

export interface BaselineOptions extends CommandOptions {
  against: string
  /** A shell command that prepares the baseline, in place of an install. */
  setup?: string
  /** A shell command that builds a side. */
  build?: string
  /** Files and folders of the head that the baseline gets too. */
  copy: string[]
  sameScripts: boolean
  scratch: string
}

/** The other side of a comparison, in a folder where it can be run. */
export class Baseline {
  readonly trees: Trees
  /** Its commit, for the metadata. */
  readonly git: Document | undefined
  private readonly options: BaselineOptions
  /** A folder that the user names has its own packages. */
  private readonly installation: Installation | undefined
  /** By the head's path, what it had in place of each adopted file. */
  private readonly replaced: Map<string, Buffer | undefined> = new Map()

  static async create(origin: Origin, head: Tree, options: BaselineOptions): Promise<Baseline> {
    const { against, scratch, sameScripts, copy } = options
    if ('folder' in origin) {
      const base = treeOfFolder(origin.folder, scratch, sameScripts || copy.length > 0)
      // The folder stands for `cwd`, wherever that is in its repository.
      const files = head.files.length > 0 ? head.files : filesIn(head.root)
      return new Baseline({ head: { ...head, files }, base }, gitCommit(origin.folder), false, options)
    }
    options.onNotice(`checking out ${against} (${origin.commit.slice(0, 10)})`)
    return new Baseline(
      { head, base: await checkOutTree(origin, scratch) },
      { commit: origin.commit },
      true,
      options,
    )
  }

  private constructor(
    trees: Trees,
    git: Document | undefined,
    isCheckout: boolean,
    options: BaselineOptions,
  ) {
    this.trees = trees
    this.git = git
    this.options = options
    const writable = options.setup !== undefined || options.build !== undefined
    this.installation = isCheckout ? new Installation(trees, { ...options, writable }) : undefined
  }

  get env(): NodeJS.ProcessEnv {
    const { base } = this.trees
    const env = baseEnvironment(this.installation ? this.trees : { head: base, base }, this.options.env)
    // pnpm would take a mirror for a damaged install, and replace it before any script.
    return withPlugAndPlay({ ...env, pnpm_config_verify_deps_before_run: 'false' }, base.cwd)
  }

  /** Gives it packages and data, and builds it. `used` are the scripts, and the files that they load in the head. */
  async prepare(used: string[]): Promise<void> {
    const { installation, options, trees } = this
    for (const path of options.copy) this.place(resolve(trees.head.cwd, path), true)
    if (installation !== undefined) {
      const projects = new Set(
        [trees.head.cwd, ...used].flatMap((path) => installation.projectsAround(path).reverse()),
      )
      installation.expectGenerated(used)
      const toInstall = [...projects].filter((project) => installation.needOf(project) !== undefined)
      installation.mirror(toInstall)
      for (const project of options.setup === undefined ? toInstall : [])
        await installation.install(project, installation.needOf(project) as string)
      installation.lend(options.sameScripts ? used : [])
    }
    if (options.setup !== undefined) {
      options.onNotice(`setting up the baseline: ${options.setup}`)
      await runStep({ command: options.setup, name: 'the set-up' }, trees.base.cwd, this.env, options)
    }
    const borrowed = installation === undefined ? borrowedWorkspace(trees.base.cwd) : undefined
    if (borrowed !== undefined)
      throw this.leak(`${options.against} would load "${borrowed}" from the tree around it`)
    await this.build()
  }

  /** Puts files of the head in place of its own, and returns those that differed. */
  adopt(paths: string[]): string[] {
    const differing = paths.filter((path) => !sameContent(path, counterpart(path, this.trees)))
    for (const path of differing) {
      const own = counterpart(path, this.trees)
      this.replaced.set(path, existsSync(own) ? readFileSync(own) : undefined)
      this.place(path)
    }
    const { head, base } = this.trees
    const folders = differing.flatMap((path) => foldersUp(dirname(path)))
    for (const folder of new Set(folders.filter((each) => isInside(each, head.cwd)))) {
      // A new folder of benchmarks may be a package, with a module type and dependencies of its own.
      const manifest = join(folder, 'package.json')
      if (!existsSync(manifest) || existsSync(counterpart(manifest, this.trees))) continue
      this.place(manifest)
      const [from, to] = this.installation ? [head.root, base.root] : [head.cwd, base.cwd]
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
      ...auditCopies([...loaded, ...[...read].filter(isBinaryCode)], options.copy, trees),
      ...auditSources(loaded, trees, installation !== undefined),
    ]
    const audit = new PackageAudit(trees, installation, options.sameScripts)
    let ofPackages: RunFinding | undefined
    for (const path of loaded) {
      const suspect = audit.check(path)
      if (suspect === undefined) continue
      const { reason, isCopy, mirroredFor, isOwnInstall } = suspect
      if (installation !== undefined && mirroredFor !== undefined && options.setup === undefined) {
        await installation.install(mirroredFor, reason)
        installation.lend(options.sameScripts ? usedInHead : [])
        await this.build()
        return undefined
      }
      // Its own install may bring a file that the head has since taken into its sources.
      if (isCopy && !isOwnInstall) throw this.leak(`the baseline would run the head's code: ${reason}`)
      ofPackages ??= {
        code: 'base-may-run-head-code',
        evidence: reason,
        setup: isOwnInstall ? undefined : this.ownInstall(),
      }
    }
    return ofPackages === undefined ? findings : [...findings, ofPackages]
  }

  private async build(): Promise<void> {
    const { build } = this.options
    if (build === undefined) return
    this.options.onNotice(`building the baseline: ${build}`)
    await runStep({ command: build, name: 'the build' }, this.trees.base.cwd, this.env, this.options)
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
