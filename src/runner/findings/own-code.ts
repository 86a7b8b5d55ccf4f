// Finds why a script may not run the code of its side. Such a script's benchmarks cannot pass.

import { join } from 'node:path'
import type { RunFinding } from '../../analysis/findings/run.js'
import type { Builds } from '../../baseline/builds/builds.js'
import { changedBuild, changedTsconfig } from '../../baseline/builds/compiler-settings.js'
import { type LoadedFile, loadedCode } from '../../baseline/builds/loaded-code.js'
import { isEntry } from '../../baseline/builds/sources.js'
import { UnbuiltEdits } from '../../baseline/builds/unbuilt-edits.js'
import { isBinaryCode } from '../../baseline/files.js'
import { isLfsPointer } from '../../baseline/git/lfs.js'
import type { Locks } from '../../baseline/locks/lock-files.js'
import { type WrongVersion, wrongVersion } from '../../baseline/locks/versions.js'
import { ownFiles, type Trees } from '../../baseline/trees.js'
import { isInside, pathFrom } from '../../runtime/paths.js'
import type { Survey } from '../discovery/survey.js'
import { mergeTraces } from '../discovery/trace.js'
import { counterpartOf, type Program } from '../programs.js'
import type { Inputs } from './inputs.js'
import { staleCopy, staleInstall } from './installs.js'

export class OwnCode {
  private readonly found: Survey
  private readonly inputs: Inputs
  private readonly builds: Builds
  private readonly build: string | undefined
  private readonly locks: Partial<Record<keyof Trees, Locks>>
  private readonly edits: UnbuiltEdits | undefined
  private readonly wrongInBuild: Map<keyof Trees, WrongVersion | undefined> = new Map()

  /** `build` is the user's command. */
  constructor(found: Survey, inputs: Inputs, build: string | undefined) {
    const { baseline, builtAt } = found
    this.found = found
    this.inputs = inputs
    this.builds = inputs.builds
    this.build = build
    this.locks = baseline?.locks ?? {}
    this.edits =
      baseline && new UnbuiltEdits(baseline.trees, this.builds, { head: builtAt, base: baseline.builtAt })
  }

  /** For one of the head's programs, the first such finding, since its advice often mends the others too. */
  findingsOf(program: Program): RunFinding[] {
    const { programs, units } = this.found
    const both = [program, counterpartOf(program, programs) ?? []].flat()
    const { load, read, write } = program.trace
    const code = [...load, ...[...read].filter(isBinaryCode)].filter((path) => !write.has(path))
    const loaded = this.edits ? loadedCode(code, this.builds, this.inputs.copies) : []
    const finding =
      staleCopy(program, this.inputs.copies, this.builds, this.build) ??
      both.map((each) => this.wrongPackage(each)).find(Boolean) ??
      this.staleSubmodule(program) ??
      this.oldBuild(program) ??
      this.unbuiltEdit(program, loaded) ??
      this.unappliedSettings(program, loaded) ??
      this.unusedRelease(both[1])
    const own = units.flatMap(({ arms }) => arms).filter((arm) => arm.program === program)
    const outdated = own.flatMap(({ benchmarks }) => benchmarks)
    return [...(finding ? [{ ...finding, outdated }] : []), ...lfsPointer(both, outdated)]
  }

  private wrongPackage(program: Program): RunFinding | undefined {
    const { role } = program.side
    const locks = this.locks[role]
    if (locks === undefined) return undefined
    if (this.build === undefined) return staleInstall(program, wrongVersion(locks, program.trace.load, false))
    // Any package may have gone into the build, so one answer holds for all of a side's programs.
    if (!this.wrongInBuild.has(role)) {
      const own = this.found.programs.filter(({ side }) => side.role === role)
      this.wrongInBuild.set(role, wrongVersion(locks, mergeTraces(own.map(({ trace }) => trace)).load, true))
    }
    return staleInstall(program, this.wrongInBuild.get(role))
  }

  private staleSubmodule({ path: script, trace, side }: Program): RunFinding | undefined {
    const isUsed = (folder: string): boolean =>
      this.build !== undefined || [...trace.load, ...trace.read].some((path) => isInside(path, folder))
    const folder = this.found.baseline?.provenance.staleSubmodules?.find(isUsed)
    return folder === undefined
      ? undefined
      : { code: 'stale-submodule', script, folder: pathFrom(side.cwd, folder) }
  }

  private oldBuild(program: Program): RunFinding | undefined {
    if (this.build !== undefined) return undefined
    const found = this.builds.outdated(this.inputs.withoutOwn(program.trace.load, program))
    return found && this.staleBuild(program, ...found)
  }

  private unbuiltEdit(program: Program, loaded: LoadedFile[]): RunFinding | undefined {
    const found = this.edits?.find(loaded, new Set([...program.trace.load, ...program.trace.read]))
    if (found === undefined) return undefined
    const { output, source, copy } = found
    if (copy === undefined) return this.staleBuild(program, output, source)
    const build = this.build ?? this.builds.commandOfPackage(copy.source)
    return {
      code: 'stale-copy',
      script: program.path,
      file: this.inputs.named(source),
      command: this.inputs.copies.renewal(copy, build),
    }
  }

  private staleBuild(program: Program, output: string, source: string): RunFinding {
    const { inputs } = this
    const { root } = this.builds.tree
    const copy = [...program.trace.load]
      .map((path) => inputs.copies.originOf(path))
      .find((each) => each?.file === join(root, output))
    const build = inputs.buildFor([output])
    // A build that is loaded through a copy has to be copied too.
    const command = copy && build.command ? inputs.copies.renewal(copy, build.command) : build.command
    return {
      code: 'stale-build',
      script: program.path,
      source: inputs.named(source),
      build: { ...build, command },
    }
  }

  /** Finds that a script loads sources, whose project is now compiled in another way. */
  private unappliedSettings({ path: script }: Program, loaded: LoadedFile[]): RunFinding | undefined {
    const { builds } = this
    const { baseline } = this.found
    if (baseline === undefined || baseline.release?.isOwn) return undefined
    const sources = loaded.flatMap(({ file, kind }) => (kind === 'source' ? file : []))
    // A package that ships these very files does not compile them.
    const isShipped = (folder: string): boolean =>
      sources.some(
        (file) =>
          /\.[cm]?js$/.test(file) &&
          builds.packageOf(file) === folder &&
          isEntry(builds.innerPath(file), join(builds.tree.root, folder), true),
      )
    const folders = [...new Set(sources.map((file) => builds.packageOf(file)))].filter(
      (folder) => !isShipped(folder),
    )
    const changed =
      changedTsconfig(
        sources.filter((file) => /\.[cm]?tsx?$/.test(file)),
        baseline.trees,
      ) ?? folders.map((folder) => changedBuild(folder, builds, baseline.trees)).find(Boolean)
    if (changed === undefined) return undefined
    const command = this.build ?? builds.commandFor(sources)
    return {
      code: 'settings-not-applied',
      script,
      file: this.inputs.named(changed.file),
      key: changed.key,
      command,
    }
  }

  private unusedRelease(inBase: Program | undefined): RunFinding | undefined {
    const release = this.found.baseline?.release
    if (release === undefined || inBase?.kind !== 'script' || inBase.failure !== undefined) return undefined
    if ([...inBase.trace.load].some((path) => release.files.has(path))) return undefined
    return { code: 'release-not-loaded', script: inBase.path, release: release.title }
  }
}

/** Finds that a side reads a pointer in place of a file. Where only one does, the sides have different inputs. */
function lfsPointer(programs: Program[], benchmarks: string[]): RunFinding[] {
  const pointers = programs.map(({ trace, side }) => ownFiles(trace.read, side.tree).find(isLfsPointer))
  const at = pointers.findIndex(Boolean)
  if (at < 0) return []
  const { path: script, side } = programs[at]
  const file = pathFrom(side.cwd, pointers[at] as string)
  const commit = side.role === 'base' ? (side.git?.commit as string | undefined) : undefined
  return [
    { code: 'lfs-pointer', script, file, commit, outdated: pointers.every(Boolean) ? undefined : benchmarks },
  ]
}
