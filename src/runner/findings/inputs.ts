// What a script takes from outside version control: build outputs and data.
import { existsSync } from 'node:fs'
import { join, resolve } from 'node:path'
import type { Finding } from '../../analysis/findings.js'
import { Builds } from '../../baseline/builds.js'
import { counterpart, type Tree, type Trees } from '../../baseline/trees.js'
import { isInside, pathFrom, realPath } from '../../runtime/paths.js'
import { shellWord } from '../../runtime/shell.js'
import { listed } from '../../text/lists.js'
import type { Script } from '../discovery.js'
import type { Unit } from '../plan.js'

export class Inputs {
  private readonly tree: Tree
  private readonly builds: Builds
  private readonly out: string
  private readonly isBuilt: boolean

  /** `out` is the run folder, and `isBuilt` says that the user gave a build command. */
  constructor(tree: Tree, out: string, isBuilt: boolean) {
    this.tree = tree
    this.builds = new Builds(tree)
    this.out = resolve(out)
    this.isBuilt = isBuilt
  }

  /** A build that one of the head's scripts loads, and that is older than its sources. */
  outdated(script: Script, units: Unit[], trees: Trees | undefined): Finding[] {
    if (this.isBuilt) return []
    const loaded = this.withoutOwn(script.trace.load, script)
    const found = this.builds.outdated(loaded) ?? (trees && this.builds.unchanged(loaded, trees))
    if (found === undefined) return []
    const [output, source] = found.map((file) => this.named(file))
    const own = units.filter(({ members }) => members.some((member) => member.script === script))
    return [
      {
        message: `${script.path} loads ${output}, a build that is older than ${source}; pass ${this.buildFlag([found[0]])}`,
        outdated: script.recorded?.names ?? own.map(({ name }) => name),
      },
    ]
  }

  /** The ignored files that one of the head's scripts uses and the baseline lacks, and the flags that bring them. */
  lacking(script: Script, trees: Trees): string | undefined {
    const absent = (paths: Set<string>): string[] =>
      this.builds
        .ignored(this.withoutOwn(paths, script))
        .filter((file) => !existsSync(counterpart(join(this.tree.root, file), trees)))
    const partsOf = (files: string[]): string[] => [
      ...new Set(files.map((file) => this.builds.ignoredPart(file))),
    ]
    const [loaded, read] = [absent(script.trace.load), absent(script.trace.read)]
    const isMade = (file: string): boolean => /\.(wasm|node)$/.test(file)
    const outputs = [...loaded.filter((file) => !file.endsWith('.json')), ...read.filter(isMade)]
    const built = partsOf(outputs)
    const data = partsOf([...loaded, ...read]).filter((part) => !built.includes(part))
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
    if (this.isBuilt || missing === undefined || !/[\\/](dist|build|lib|out)([\\/]|$)/.test(missing))
      return undefined
    // CommonJS gives the path as the script wrote it.
    const file = pathFrom(this.tree.root, realPath(resolve(this.tree.cwd, missing.replace(/^(\.\.\/)+/, ''))))
    const flag =
      file.startsWith('..') || file.includes('node_modules/') ? undefined : this.builds.flagFor([file])
    return flag && `if it needs building, pass ${flag}`
  }

  private buildFlag(outputs: string[]): string {
    const flag = this.builds.flagFor(outputs)
    return flag !== undefined && !this.isBuilt
      ? flag
      : `--build with a command that makes ${this.named(outputs[0])}`
  }

  /** Without what the script, or this run, writes itself. */
  private withoutOwn(paths: Set<string>, { trace }: Script): Set<string> {
    const written = [this.out, ...trace.write]
    const isOwn = (path: string): boolean =>
      trace.write.has(path) || isInside(path, this.out) || written.some((file) => isInside(file, path))
    return new Set(
      [...paths].filter(
        (path) => isInside(path, this.tree.root) && !path.includes('node_modules') && !isOwn(path),
      ),
    )
  }

  private named(file: string): string {
    return pathFrom(this.tree.cwd, join(this.tree.root, file))
  }
}
