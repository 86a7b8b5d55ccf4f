// What a script takes from outside version control: build outputs and data.
import { existsSync } from 'node:fs'
import { join, resolve } from 'node:path'
import type { BuildAdvice, LackingFiles, RunFinding } from '../../analysis/findings/run.js'
import { Builds } from '../../baseline/builds/builds.js'
import { isBinaryCode, isGenerated } from '../../baseline/files.js'
import { LocalCopies } from '../../baseline/local-copies.js'
import type { Release } from '../../baseline/release.js'
import { counterpart, type Tree, type Trees } from '../../baseline/trees.js'
import { isInside, pathFrom, realPath } from '../../runtime/paths.js'
import type { Program } from '../programs.js'

export class Inputs {
  readonly builds: Builds
  readonly copies: LocalCopies
  private readonly tree: Tree
  private readonly out: string
  private readonly build: string | undefined

  /** `out` is the run folder, and `build` the user's command. */
  constructor(tree: Tree, out: string, build: string | undefined) {
    this.tree = tree
    this.builds = new Builds(tree)
    this.out = out
    this.copies = new LocalCopies(tree)
    this.build = build
  }

  /** The ignored files that one of the head's scripts uses and the baseline lacks, and how to bring them. */
  lacking(script: Program, trees: Trees, release: Release | undefined): LackingFiles | undefined {
    const isAbsent = (file: string): boolean => !existsSync(counterpart(join(this.tree.root, file), trees))
    const [loaded, read] = [script.trace.load, script.trace.read].map((paths) =>
      this.builds.ignored(this.withoutOwn(paths, script)),
    )
    const made = [...loaded.filter((file) => !file.endsWith('.json')), ...read.filter(isBinaryCode)]
    const partOf = (file: string): string => this.builds.ignoredPart(file)
    const generated = [...script.trace.load]
      .filter((path) => isGenerated(path) && isInside(path, this.tree.root) && !script.trace.write.has(path))
      .map((path) => pathFrom(this.tree.root, path))
      .filter(isAbsent)
      .slice(0, 1)
    const outputs = [...made.filter(isAbsent), ...generated]
    const built = [...new Set(made.filter(isAbsent).map(partOf)), ...generated]
    const outputFolders = new Set(made.map(partOf))
    const files = [...loaded, ...read].filter((file) => isAbsent(file) && !built.includes(partOf(file)))
    // A folder that holds a build too must not be copied whole.
    const data = [...new Set(files.map((file) => (outputFolders.has(partOf(file)) ? file : partOf(file))))]
    // A release has a build of its own, with other files.
    if (release?.isOwn) built.length = 0
    if (built.length + data.length === 0) return undefined
    return {
      files: [...built, ...data].map((part) => this.named(part)),
      build: built.length > 0 ? this.buildFor(outputs) : undefined,
      copy: data.map((part) => this.named(part)),
    }
  }

  /** Finds the build for a script that failed for want of a file that it would make. */
  unbuilt({ path, failure }: Program): RunFinding | undefined {
    const missing = /Cannot find (?:module|package) '(.+?)'/.exec(failure?.output ?? '')?.[1]
    if (
      this.build !== undefined ||
      missing === undefined ||
      !/[\\/](dist|build|lib|out)([\\/]|$)/.test(missing)
    )
      return undefined
    // CommonJS gives the path as the script wrote it.
    const file = pathFrom(this.tree.root, realPath(resolve(this.tree.cwd, missing.replace(/^(\.\.\/)+/, ''))))
    const isOwn = !file.startsWith('..') && !file.includes('node_modules/')
    const command = isOwn ? this.builds.commandFor([file]) : undefined
    return command === undefined ? undefined : { code: 'needs-build', script: path, command }
  }

  /** Where the user's own build has not made these outputs, no other command is advised. */
  buildFor(outputs: string[]): BuildAdvice {
    const command = this.build === undefined ? this.builds.commandFor(outputs) : undefined
    return { output: this.named(outputs[0]), command }
  }

  /** The repository's files, also behind installed copies, without what the script or this run writes itself. */
  withoutOwn(paths: Set<string>, { trace }: Program): Set<string> {
    const written = [this.out, ...trace.write]
    const isOwn = (path: string): boolean =>
      trace.write.has(path) || isInside(path, this.out) || written.some((file) => isInside(file, path))
    return new Set(
      [...paths]
        .map((path) => this.copies.originOf(path)?.file ?? path)
        .filter((path) => isInside(path, this.tree.root) && !path.includes('node_modules') && !isOwn(path)),
    )
  }

  /** A file's path from the user's folder, for a message. */
  named(file: string): string {
    return pathFrom(this.tree.cwd, join(this.tree.root, file))
  }
}
