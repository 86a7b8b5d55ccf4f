// What a script takes from outside version control: build outputs and data.
import { existsSync } from 'node:fs'
import { join, resolve } from 'node:path'
import type { Finding } from '../../analysis/findings.js'
import { Builds } from '../../baseline/builds.js'
import { isBinaryCode, isGenerated } from '../../baseline/files.js'
import { LocalCopies } from '../../baseline/local-copies.js'
import { counterpart, type Tree, type Trees } from '../../baseline/trees.js'
import { isInside, pathFrom, realPath } from '../../runtime/paths.js'
import { shellWord } from '../../runtime/shell.js'
import { listed } from '../../text/lists.js'
import type { Unit } from '../plan.js'
import type { Script } from '../script.js'
import { notInstalled, staleCopy } from './installs.js'

export class Inputs {
  private readonly tree: Tree
  private readonly builds: Builds
  private readonly out: string
  private readonly copies: LocalCopies
  private readonly build: string | undefined

  /** `out` is the run folder, and `build` the user's command. */
  constructor(tree: Tree, out: string, build: string | undefined) {
    this.tree = tree
    this.builds = new Builds(tree)
    this.out = resolve(out)
    this.copies = new LocalCopies(tree)
    this.build = build
  }

  /** A build or an install that one of the head's scripts loads, and that is older than what it is made from. */
  outdated(script: Script, units: Unit[], trees: Trees | undefined): Finding[] {
    const { load } = script.trace
    const stale =
      staleCopy(load, this.copies, this.builds, this.tree, this.build) ??
      (trees && notInstalled(load, trees)) ??
      this.staleBuild(script, trees)
    if (stale === undefined) return []
    const own = units.filter(({ members }) => members.some((member) => member.script === script))
    const outdated = script.recorded?.names ?? own.map(({ name }) => name)
    return [{ message: `${script.path} loads ${stale}`, outdated }]
  }

  private staleBuild(script: Script, trees: Trees | undefined): string | undefined {
    if (this.build !== undefined) return undefined
    const loaded = this.withoutOwn(script.trace.load, script)
    const found = this.builds.outdated(loaded) ?? (trees && this.builds.unchanged(loaded, trees))
    if (found === undefined) return undefined
    const [output, source] = found.map((file) => this.named(file))
    return `${output}, a build that is older than ${source}; pass ${this.buildFlag([found[0]])}`
  }

  /** The ignored files that one of the head's scripts uses and the baseline lacks, and the flags that bring them. */
  lacking(script: Script, trees: Trees): string | undefined {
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
    if (built.length + data.length === 0) return undefined
    const flags = [
      ...(built.length > 0 ? [this.buildFlag(outputs)] : []),
      ...data.map((part) => `--copy ${shellWord(this.named(part))}`),
    ]
    const names = listed([...built, ...data].map((part) => this.named(part)))
    return `the baseline lacks ${names}, which git ignores; pass ${flags.join(' ')}`
  }

  /** The flag for a script that failed for want of a file that a build would make. */
  unbuilt({ failure }: Script): string | undefined {
    const missing = /Cannot find (?:module|package) '(.+?)'/.exec(failure?.output ?? '')?.[1]
    if (
      this.build !== undefined ||
      missing === undefined ||
      !/[\\/](dist|build|lib|out)([\\/]|$)/.test(missing)
    )
      return undefined
    // CommonJS gives the path as the script wrote it.
    const file = pathFrom(this.tree.root, realPath(resolve(this.tree.cwd, missing.replace(/^(\.\.\/)+/, ''))))
    const flag =
      file.startsWith('..') || file.includes('node_modules/') ? undefined : this.builds.flagFor([file])
    return flag && `if it needs building, pass ${flag}`
  }

  private buildFlag(outputs: string[]): string {
    const flag = this.builds.flagFor(outputs)
    return flag !== undefined && this.build === undefined
      ? flag
      : `--build with a command that makes ${this.named(outputs[0])}`
  }

  /** The repository's files, also behind installed copies, without what the script or this run writes itself. */
  private withoutOwn(paths: Set<string>, { trace }: Script): Set<string> {
    const written = [this.out, ...trace.write]
    const isOwn = (path: string): boolean =>
      trace.write.has(path) || isInside(path, this.out) || written.some((file) => isInside(file, path))
    return new Set(
      [...paths]
        .map((path) => this.copies.originOf(path)?.file ?? path)
        .filter((path) => isInside(path, this.tree.root) && !path.includes('node_modules') && !isOwn(path)),
    )
  }

  private named(file: string): string {
    return pathFrom(this.tree.cwd, join(this.tree.root, file))
  }
}
