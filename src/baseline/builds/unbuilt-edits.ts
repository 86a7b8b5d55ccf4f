// Finds an edit that a script cannot show, because both sides load an output that was made without it.
import { existsSync, statSync } from 'node:fs'
import { join, posix } from 'node:path'
import { isInside, pathFrom } from '../../runtime/paths.js'
import { readText } from '../../runtime/text-file.js'
import { isBinaryCode, SCRIPT, sameContent } from '../files.js'
import type { LocalCopy } from '../local-copies.js'
import { counterpart, filesIn, type Trees } from '../trees.js'
import type { Builds } from './builds.js'
import { changedBuild, changedTsconfig } from './compiler-settings.js'
import { Code } from './likeness.js'
import { isBenchmark, type LoadedFile } from './loaded-code.js'
import { ImportGraph, isAuxiliary, isEntry } from './sources.js'

/** Paths are from the root. */
interface UnbuiltEdit {
  source: string
  output: string
  /** Set where the output is in an installed copy of the package. */
  copy?: LocalCopy
}

/** When `--build` began on each side. */
type BuildTimes = Partial<Record<keyof Trees, number>>

export class UnbuiltEdits {
  private readonly trees: Trees
  private readonly builds: Builds
  private readonly builtAt: BuildTimes
  /** The files of code, and the JSON that code imports, which differ between the sides in more than comments and layout. */
  private readonly edits: string[]
  private readonly codes: Map<string, Code> = new Map()
  private readonly programs: Map<string, Set<string>> = new Map()
  private readonly changedByFolder: Map<string, string[]> = new Map()
  private imports: ImportGraph | undefined

  constructor(trees: Trees, builds: Builds, builtAt: BuildTimes) {
    this.trees = trees
    this.builds = builds
    this.builtAt = builtAt
    this.edits = trees.head.files.filter(
      (file) =>
        (builds.isCode(file) || isData(file)) &&
        this.differs(file) &&
        (isData(file)
          ? this.graph.users(file).size > 1
          : !builds.isOutput(file) && !isBenchmark(file, builds)) &&
        this.codeOf(file, 'head').text !== this.codeOf(file, 'base').text,
    )
  }

  /** `used` are the absolute paths of all that a script loads and reads. */
  find(loaded: LoadedFile[], used: Set<string>): UnbuiltEdit | undefined {
    const { root } = this.trees.head
    const files = new Set(loaded.map(({ file }) => join(root, file)))
    const unseen = this.edits.filter((file) => !used.has(join(root, file)) && !files.has(join(root, file)))
    const sources = loaded.flatMap(({ file, kind }) => (kind === 'source' ? file : []))
    const alone = new Set(unseen.filter((edit) => !this.isAmong(edit, sources)))
    const shipped = [...alone].filter((edit) => !isAuxiliary(this.builds.innerPath(edit)))
    // Where a package's outputs are known, a file that is only like its sources is their user.
    const built = new Set(loaded.flatMap(({ from, kind }) => (kind === 'output' ? from : [])))
    const unmatched = unseen.filter((edit) => !built.has(this.builds.packageOf(edit)))
    const inputs = new Map<string, string | undefined>()
    const changedInputOf = (folder: string): string | undefined => {
      if (!inputs.has(folder)) inputs.set(folder, this.changedInput(folder, shipped, files))
      return inputs.get(folder)
    }
    for (const each of loaded) {
      const source =
        (each.kind === 'output' ? changedInputOf(each.from) : undefined) ??
        (each.kind === 'output' ? unseen : unmatched).find((edit) => this.holds(each, edit, alone.has(edit)))
      if (source !== undefined && this.isUntouched(each, source))
        return { source, output: each.file, copy: each.copy }
    }
    return undefined
  }

  /** Whether a script loads sources of the same program as an edit, or from its folder, and so needs no build of it. */
  private isAmong(edit: string, sources: string[]): boolean {
    const { builds } = this
    const [top, ...rest] = builds.innerPath(edit).split('/')
    const folder = posix.join(builds.packageOf(edit), top, '/')
    return sources.some(
      (file) => (rest.length > 0 && file.startsWith(folder)) || this.programOf(edit).has(file),
    )
  }

  /** What has changed among the inputs of a package's outputs: one of these edits, or the settings of its build. */
  private changedInput(folder: string, edits: string[], loaded: Set<string>): string | undefined {
    const { builds, trees } = this
    const packages = edits.length === 0 ? [] : builds.packagesIn(folder, loaded)
    const typed = trees.head.files.filter(
      (file) => /\.[cm]?tsx?$/.test(file) && builds.packageOf(file) === folder,
    )
    return (
      edits.find((edit) => packages.includes(builds.packageOf(edit))) ??
      (changedTsconfig(typed, trees) ?? changedBuild(folder, builds, trees))?.file
    )
  }

  /** Whether a loaded file was made from an edited one, by its content. `isAlone` is whether no source near the edit is loaded. */
  private holds({ file, from, kind }: LoadedFile, edit: string, isAlone: boolean): boolean {
    const { builds } = this
    const [source, output] = [edit, file].map(posix.parse)
    const hasBuild = (): boolean => builds.commandFor([edit]) !== undefined
    // Beside the sources, a copy among the benchmarks is a rival.
    if (isBinaryCode(file) || (kind === 'other' && !isAlone)) return false
    // Another language leaves no text that could be compared.
    if (
      !SCRIPT.test(edit) &&
      !isData(edit) &&
      kind !== 'other' &&
      from === builds.packageOf(edit) &&
      hasBuild()
    )
      if (source.name === output.name || (isAlone && !isAuxiliary(builds.innerPath(edit)))) return true
    if (!this.isIn(edit, 'base', file, () => kind === 'source' && isAlone && hasBuild())) return false
    // Without a build, an entry point or a file beside the other was written to be like it, as for another platform.
    const isBeside =
      source.dir === output.dir && source.ext === output.ext && !output.name.startsWith(`${source.name}.`)
    const isTwin =
      !hasBuild() &&
      (isBeside || isEntry(builds.innerPath(edit), join(this.trees.head.root, builds.packageOf(edit))))
    return !isTwin && !this.programOf(edit).has(file)
  }

  /** Whether a file of the head holds one side's version of a source. */
  private isIn(source: string, side: keyof Trees, file: string, isLikely = (): boolean => false): boolean {
    const names = (): string[] =>
      [...this.graph.users(source)].flatMap((each) => this.codeOf(each, side).exported)
    return this.codeOf(source, side).isIn(this.codeOf(file, 'head'), names, isLikely)
  }

  /** Whether an output is the same on both sides, with the other outputs in its folder, and this run's build did not write it. */
  private isUntouched({ file, copy }: LoadedFile, source: string): boolean {
    const { root } = this.trees.head
    const path = join(root, file)
    const paths = { head: path, base: counterpart(path, this.trees) }
    const wasWritten = (side: keyof Trees): boolean =>
      statSync(paths[side]).ctimeMs > (this.builtAt[side] ?? Infinity)
    if (!Object.values(paths).every(existsSync) || this.differs(file)) return false
    // An incremental build may leave the head's alone. A package manager may do so although the copy is out of date.
    if (wasWritten('head') || (copy === undefined && wasWritten('base'))) return false
    const folder = copy?.installed ?? this.outputFolderOf(file, source)
    return !(folder === undefined ? [] : this.changedCodeIn(folder)).some(
      (each) => this.builds.isOutput(each) || this.isIn(source, 'head', each),
    )
  }

  /** The files of code in a folder that differ between the sides. A script may load hundreds of outputs from one. */
  private changedCodeIn(folder: string): string[] {
    const changed =
      this.changedByFolder.get(folder) ??
      filesIn(folder)
        .map((each) => pathFrom(this.trees.head.root, join(folder, each)))
        .filter((each) => (SCRIPT.test(each) || isBinaryCode(each)) && this.differs(each))
    this.changedByFolder.set(folder, changed)
    return changed
  }

  /** The outermost folder of the package that holds the output and not the source. */
  private outputFolderOf(file: string, source: string): string | undefined {
    const { root } = this.trees.head
    const holds = (folder: string): boolean =>
      isInside(join(root, source), join(root, folder)) || folder === this.builds.packageOf(file)
    let folder = file
    while (!holds(posix.dirname(folder))) folder = posix.dirname(folder)
    return folder === file ? undefined : join(root, folder)
  }

  private programOf(edit: string): Set<string> {
    if (!this.programs.has(edit)) this.programs.set(edit, this.graph.programsOf(edit))
    return this.programs.get(edit) as Set<string>
  }

  private get graph(): ImportGraph {
    const { builds, trees } = this
    // Examples and tools import the sources and the outputs alike.
    const isNode = (file: string): boolean =>
      isData(file) || (builds.isCode(file) && (!isAuxiliary(builds.innerPath(file)) || this.differs(file)))
    this.imports ??= new ImportGraph(trees.head, trees.head.files.filter(isNode))
    return this.imports
  }

  /** Whether both sides have a file, with other bytes. */
  private differs(file: string): boolean {
    const path = join(this.trees.head.root, file)
    const other = counterpart(path, this.trees)
    return !sameContent(path, other) && existsSync(path) && existsSync(other)
  }

  private codeOf(file: string, side: keyof Trees): Code {
    const inHead = join(this.trees.head.root, file)
    const path = side === 'head' ? inHead : counterpart(inHead, this.trees)
    if (!this.codes.has(path)) this.codes.set(path, new Code(readText(path) ?? ''))
    return this.codes.get(path) as Code
  }
}

/** A manifest is imported for its version, which changes no cost. */
function isData(file: string): boolean {
  return file.endsWith('.json') && !/^(package|package-lock|tsconfig.*)\.json$/.test(posix.basename(file))
}
