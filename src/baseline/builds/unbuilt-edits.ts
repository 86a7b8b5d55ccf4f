// Finds an edit that a script cannot show, because both sides load an output that was made without it.
import { existsSync, statSync } from 'node:fs'
import { join, posix } from 'node:path'
import { HARNESS_PACKAGES } from '../../harnesses/known.js'
import { isInside, pathFrom } from '../../runtime/paths.js'
import { readText } from '../../runtime/text-file.js'
import { isBinaryCode, sameContent } from '../files.js'
import type { LocalCopies, LocalCopy } from '../local-copies.js'
import { counterpart, filesIn, ownFiles, type Trees } from '../trees.js'
import { type Builds, OUTPUT_FOLDER } from './builds.js'
import { changedBuild, changedTsconfig } from './compiler-settings.js'
import { Code } from './likeness.js'
import { ImportGraph, importsPackage, isAuxiliary, isEntry, isLibraryCode, SCRIPT } from './sources.js'

/** Paths are from the root. */
export interface UnbuiltEdit {
  source: string
  output: string
  /** Set where the output is in an installed copy of the package. */
  copy?: LocalCopy
}

/** When `--build` began on each side. */
export type BuildTimes = Partial<Record<keyof Trees, number>>

/** A loaded file, and the folder of the package whose sources it may be made from. */
interface Candidate {
  file: string
  from: string
  copy?: LocalCopy
}

const GENERATED = /^\/\/[#@] sourceMappingURL=|^\W*(@generated|Code generated .* DO NOT EDIT)/m

export class UnbuiltEdits {
  private readonly trees: Trees
  private readonly builds: Builds
  private readonly copies: LocalCopies
  private readonly builtAt: BuildTimes
  /** The files of code that both sides have, and that differ in more than comments and layout. No benchmark is one. */
  private readonly edits: string[]
  private readonly codes: Map<string, Code> = new Map()
  private imports: ImportGraph | undefined

  constructor(trees: Trees, builds: Builds, copies: LocalCopies, builtAt: BuildTimes) {
    this.trees = trees
    this.builds = builds
    this.copies = copies
    this.builtAt = builtAt
    this.edits = trees.head.files.filter(
      (file) =>
        this.isCode(file) &&
        this.differs(file) &&
        this.codeOf(file, 'head').text !== this.codeOf(file, 'base').text &&
        !this.isKnownOutput(file) &&
        !this.isBenchmark(file),
    )
  }

  /** `used` are the absolute paths of the code that a script loads, and of what it reads. */
  find(used: Record<'load' | 'read', Set<string>>): UnbuiltEdit | undefined {
    const { root } = this.trees.head
    const loaded = new Set([...used.load, ...[...used.read].filter(isBinaryCode)])
    const candidates = this.candidatesIn(loaded)
    const inUse = new Set(candidates.flatMap(({ file, copy }) => (copy ? [] : file)))
    const unseen = this.edits.filter((file) => !inUse.has(file) && !used.read.has(join(root, file)))
    const packages = new Map(
      [...new Set(candidates.map(({ from }) => from))].map((from) => [
        from,
        this.builds.packagesIn(from, loaded),
      ]),
    )
    const judged = new Set<string>()
    for (const candidate of candidates) {
      const { file, from, copy } = candidate
      const isKnown = copy !== undefined || this.isKnownOutput(file)
      const own = unseen.filter((edit) => packages.get(from)?.includes(this.builds.packageOf(edit)))
      const source =
        own.find((edit) => this.isMadeFrom(edit, candidate, isKnown, inUse)) ??
        (isKnown && !judged.has(from) && judged.add(from) ? this.changedSettings(from) : undefined)
      if (source !== undefined && this.isUntouched(candidate, source)) return { source, output: file, copy }
    }
    return undefined
  }

  /** Whether a file is an output by more than its likeness to a source. */
  isKnownOutput(file: string): boolean {
    const hasBuild = (): boolean => this.builds.commandFor([file]) !== undefined
    return (
      !this.builds.tracked.has(file) ||
      isBinaryCode(file) ||
      (OUTPUT_FOLDER.test(this.innerPath(file)) && hasBuild()) ||
      GENERATED.test(readText(join(this.trees.head.root, file)) ?? '')
    )
  }

  /** The project's own code among the loaded files. A file in a faithful copy stands for the one that it was made from. */
  private candidatesIn(loaded: Set<string>): Candidate[] {
    const { head } = this.trees
    const own = ownFiles(loaded, head)
    const direct = [...loaded].flatMap((path) => this.copies.originOf(path)?.file ?? ownFiles([path], head))
    const candidates = direct
      .map((path) => pathFrom(head.root, path))
      .filter(
        (file) =>
          !file.endsWith('.json') &&
          (!this.builds.tracked.has(file) || this.isCode(file) || isBinaryCode(file)),
      )
      .map((file): Candidate => ({ file, from: this.builds.packageOf(file) }))
    const isLoaded = (folder: string): boolean =>
      candidates.some(
        ({ file, from, copy }) => from === folder && copy === undefined && !this.isBenchmark(file),
      )
    const isImported = new Map<LocalCopy, boolean>()
    for (const path of loaded) {
      const copy = this.copies.originOf(path) ? undefined : this.copies.around(path)
      const from = copy && pathFrom(head.root, copy.source)
      if (copy === undefined || from === undefined || path.endsWith('.json')) continue
      // A release is a rival where the package itself is loaded too, and a tool's dependency where no script imports it.
      if (copy.isPublished && !isImported.has(copy))
        isImported.set(copy, !isLoaded(from) && importsPackage(own, [copy.name]))
      if (isImported.get(copy) !== false) candidates.push({ file: pathFrom(head.root, path), from, copy })
    }
    return candidates
  }

  /**
   * Whether a loaded file is an edit's output. Any file is where it holds the code from before the edit. A known
   * output also is where the edit is in the package's code, and the script loads none of that code directly.
   */
  private isMadeFrom(edit: string, { file, from }: Candidate, isKnown: boolean, inUse: Set<string>): boolean {
    const hasBuild = (): boolean => this.builds.commandFor([edit]) !== undefined
    const programs = (): string[] => [...this.graph.programsOf(edit)]
    const isForeign = !SCRIPT.test(edit) && hasBuild()
    if (
      (isKnown || isForeign) &&
      !isAuxiliary(this.innerPath(edit)) &&
      !programs().some((each) => inUse.has(each))
    )
      return true
    const names = (): string[] =>
      [...this.graph.users(edit)].flatMap((each) => this.codeOf(each, 'base').exported)
    if (isBinaryCode(file) || !this.codeOf(edit, 'base').isIn(this.codeOf(file, 'head'), names)) return false
    // Without a build, an entry point or a file beside the other was written to be like it, as for another platform.
    const [one, other] = [edit, file].map(posix.parse)
    const isBeside = one.dir === other.dir && one.ext === other.ext && !other.name.startsWith(`${one.name}.`)
    const isTwin =
      !hasBuild() && (isBeside || isEntry(posix.relative(from, edit), join(this.trees.head.root, from)))
    return !isTwin && !programs().includes(file)
  }

  private changedSettings(folder: string): string | undefined {
    const typed = this.trees.head.files.filter(
      (file) => /\.[cm]?tsx?$/.test(file) && this.builds.packageOf(file) === folder,
    )
    return (changedTsconfig(typed, this.trees) ?? changedBuild(folder, this.builds, this.trees))?.file
  }

  /** Whether an output is the same on both sides, with all others in its folder, and this run's build did not write it. */
  private isUntouched({ file, copy }: Candidate, source: string): boolean {
    const { root } = this.trees.head
    const path = join(root, file)
    const paths = { head: path, base: counterpart(path, this.trees) }
    const wasWritten = (side: keyof Trees): boolean =>
      statSync(paths[side]).ctimeMs > (this.builtAt[side] ?? Infinity)
    // An incremental build may leave the head's alone. A package manager may do so although the copy is out of date.
    if (!existsSync(paths.base) || wasWritten('head') || (copy === undefined && wasWritten('base')))
      return false
    const folder = copy?.installed ?? this.outputFolderOf(file, source)
    const others =
      folder === undefined ? [] : filesIn(folder).map((each) => pathFrom(root, join(folder, each)))
    return ![file, ...others.filter((each) => SCRIPT.test(each) || isBinaryCode(each))].some((each) =>
      this.differs(each),
    )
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

  private get graph(): ImportGraph {
    const { head } = this.trees
    this.imports ??= new ImportGraph(
      head,
      // Examples and tools import the sources and the outputs alike.
      head.files.filter(
        (file) => this.isCode(file) && (!isAuxiliary(this.innerPath(file)) || this.edits.includes(file)),
      ),
    )
    return this.imports
  }

  /** Whether both sides have a file, with other bytes. */
  private differs(file: string): boolean {
    const path = join(this.trees.head.root, file)
    const other = counterpart(path, this.trees)
    return !sameContent(path, other) && existsSync(path) && existsSync(other)
  }

  isCode(file: string): boolean {
    return isLibraryCode(this.innerPath(file))
  }

  private isBenchmark(file: string): boolean {
    return importsPackage([join(this.trees.head.root, file)], [...HARNESS_PACKAGES, 'perfrec'])
  }

  /** A file's path from its package's folder. */
  private innerPath(file: string): string {
    const folder = this.builds.packageOf(file)
    return folder === '.' ? file : file.slice(folder.length + 1)
  }

  private codeOf(file: string, side: keyof Trees): Code {
    const inHead = join(this.trees.head.root, file)
    const path = side === 'head' ? inHead : counterpart(inHead, this.trees)
    if (!this.codes.has(path)) this.codes.set(path, new Code(readText(path) ?? ''))
    return this.codes.get(path) as Code
  }
}
