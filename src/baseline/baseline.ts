import { resolve } from 'node:path'
import type { RunFinding } from '../analysis/findings/run.js'
import { ownPackagesAdvice } from '../report/wording/remedies.js'
import { InputError } from '../runtime/input-error.js'
import { enteredAt, isInside } from '../runtime/paths.js'
import { copyToBase } from './adoption.js'
import { auditCopies, auditSources, PackageAudit } from './audit.js'
import { type CommandOptions, runBuild, runStep } from './commands.js'
import { baseEnvironment, withPlugAndPlay } from './environment.js'
import { isBinaryCode } from './files.js'
import { Installation } from './installation.js'
import { borrowedWorkspace } from './links.js'
import { Locks } from './locks/lock-files.js'
import { wrongVersion } from './locks/versions.js'
import { installCommand, managerOf, type Project } from './projects.js'
import type { Provenance } from './provenance.js'
import type { Release } from './release.js'
import { missingTarball } from './tarballs.js'
import { counterpart, ownFiles, type Trees } from './trees.js'

export interface BaselineOptions extends CommandOptions {
  /** A shell command that prepares the baseline, in place of an install. */
  setup?: string
  /** A shell command that builds a side. */
  build?: string
  /** Files and folders of the head that the baseline gets too. */
  copy: string[]
  sameScripts: boolean
}

/** The other side of a comparison, in a folder where it can be run. */
export class Baseline {
  readonly provenance: Provenance
  readonly trees: Trees
  readonly release: Release | undefined
  /** When its last build began. */
  builtAt: number | undefined
  private readonly options: BaselineOptions
  /** Only a commit needs one. A folder has its own packages, and a release is given them. */
  private readonly installation: Installation | undefined

  constructor(provenance: Provenance, options: BaselineOptions) {
    const { kind, title, trees, release } = provenance
    this.provenance = provenance
    this.trees = trees
    this.release = release
    this.options = options
    const writable = options.setup !== undefined || options.build !== undefined
    this.installation =
      kind === 'commit' ? new Installation(trees, { ...options, against: title, writable }) : undefined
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
      copyToBase(enteredAt(resolve(trees.head.cwd, path), trees.head.root), trees, true)
    if (installation !== undefined) {
      const projects = new Set(
        [trees.head.cwd, ...used].flatMap((path) => installation.projectsAround(path).reverse()),
      )
      for (const lock of [...projects].flatMap(({ folder }) => installation.locks.base.of(folder) ?? []))
        if (lock.file === undefined)
          options.onNotice(
            `${lock.path} is in no format that perfrec reads, so installed versions are not checked against it`,
          )
      installation.expectGenerated(used)
      // The build may pack what a project is installed from. The audit then shows whether it still needs an install.
      const waits = (project: Project): boolean =>
        options.build !== undefined && missingTarball(project, trees) !== undefined
      const toInstall = [...projects].filter(
        (project) => installation.needOf(project) !== undefined && !waits(project),
      )
      installation.mirror(toInstall)
      for (const project of options.setup === undefined ? toInstall : [])
        await installation.install(project, installation.needOf(project) as string)
    }
    // The builds of the repository's other packages stay the head's.
    for (const path of release?.isOwn ? ownFiles(used, trees.head) : [])
      if (!isInside(counterpart(path, trees), release?.folder as string)) copyToBase(path, trees)
    await this.build(used, options.setup)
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
      await installation?.install(project, why)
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
        `${wrong.name} ${wrong.version} is installed, and ${wrong.askedBy} asks for ${wrong.wanted} in ${this.provenance.title}`,
      )
    return ofPackages === undefined ? findings : [...findings, ofPackages]
  }

  private get isFolder(): boolean {
    return this.provenance.kind === 'folder'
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
      throw this.leak(`${this.provenance.title} would load "${borrowed}" from the tree around it`)
    // A release is built already, and may have no sources.
    if (options.build === undefined || this.release?.isOwn) return
    options.onNotice(`building the baseline: ${options.build}`)
    this.builtAt = await runBuild(options.build, trees.base.cwd, this.env, options)
    lend()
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
