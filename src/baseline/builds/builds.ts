// Tells build outputs from sources, finds those that are older than their sources, and names the command that makes them.
import { existsSync, statSync } from 'node:fs'
import { join, posix } from 'node:path'
import { dependenciesOf, objectOr, readManifest } from '../../runtime/manifests.js'
import { foldersUp, isInside, pathFrom } from '../../runtime/paths.js'
import { readText } from '../../runtime/text-file.js'
import { isBinaryCode } from '../files.js'
import { commandsOf } from '../package-scripts.js'
import { managerCommand, managerOf, projectAround } from '../projects.js'
import { filesIn, ownFiles, type Tree } from '../trees.js'
import { isAuxiliary, isLibraryCode } from './sources.js'

/** Folders that hold outputs by convention. A package.json in one only marks a module type. */
const OUTPUT_FOLDER = /(^|\/)(dist|build|out)\//
const GENERATED = /^\/\/[#@] sourceMappingURL=|^\W*(@generated|Code generated .* DO NOT EDIT)/m

/** The names of a script that builds its package, likeliest first. */
const BUILD_SCRIPTS = [/^build$/, /^compile$/, /^prepack$/, /^prepare$/, /^(bundle|dist|prepublish(Only)?)$/]

/** The head's build outputs. A `path` is absolute, and a `file` or a folder is from the root. */
export class Builds {
  readonly tree: Tree
  /** The files that git does not ignore. */
  readonly tracked: Set<string>
  private readonly folders: Set<string> = new Set(['.'])

  constructor(tree: Tree) {
    this.tree = tree
    this.tracked = new Set(tree.files)
    for (const file of tree.files)
      for (let at = posix.dirname(file); !this.folders.has(at); at = posix.dirname(at)) this.folders.add(at)
  }

  /** Those of these paths that exist and that git ignores. */
  ignored(paths: Iterable<string>): string[] {
    return ownFiles(paths, this.tree)
      .filter((path) => existsSync(path))
      .map((path) => pathFrom(this.tree.root, path))
      .filter((file) => !this.tracked.has(file) && !this.folders.has(file) && !/(^|\/)\.git(\/|$)/.test(file))
  }

  /** Whether a file is an output by what it is, and not only by its likeness to a source. */
  isOutput(file: string): boolean {
    return (
      !this.tracked.has(file) ||
      isBinaryCode(file) ||
      (OUTPUT_FOLDER.test(this.innerPath(file)) && this.commandFor([file]) !== undefined) ||
      GENERATED.test(readText(join(this.tree.root, file)) ?? '')
    )
  }

  isCode(file: string): boolean {
    return isLibraryCode(this.innerPath(file))
  }

  /** A file's path from its package's folder. */
  innerPath(file: string): string {
    const folder = this.packageOf(file)
    return folder === '.' ? file : file.slice(folder.length + 1)
  }

  /** The outermost folder around an ignored file that holds no source, or else the file. */
  ignoredPart(file: string): string {
    return this.folders.has(posix.dirname(file)) ? file : this.ignoredPart(posix.dirname(file))
  }

  /** An ignored output among these files, and a source that was changed after it was made. */
  outdated(loaded: Set<string>): [output: string, source: string] | undefined {
    const timeOf = (file: string): number =>
      statSync(join(this.tree.root, file), { throwIfNoEntry: false })?.mtimeMs ?? 0
    const parts = new Map(
      this.ignored(loaded)
        .filter((file) => !file.endsWith('.json'))
        .map((file) => [this.ignoredPart(file), file]),
    )
    for (const [part, output] of parts) {
      // An incremental build leaves alone what it need not make again.
      const made =
        part === output
          ? []
          : filesIn(join(this.tree.root, part)).filter((file) => /\.([cm]?js|node|wasm)$/.test(file))
      const built = made.reduce((latest, file) => Math.max(latest, timeOf(`${part}/${file}`)), timeOf(output))
      const sources = this.packagesIn(this.packageOf(output), loaded).flatMap((each) =>
        this.sourcesIn(each, loaded),
      )
      const source = sources.find((file) => timeOf(file) > built)
      if (source !== undefined) return [output, source]
    }
    return undefined
  }

  /** The command that builds these outputs, where their packages have a script for that. */
  commandFor(outputs: string[]): string | undefined {
    const { root, cwd } = this.tree
    const packages = [...new Set(outputs.map((file) => join(root, this.packageOf(file))))]
    // A workspace's own script knows the order in which its packages are built.
    const builder = foldersUp(packages[0])
      .filter((folder) => isInside(folder, root) && packages.every((each) => isInside(each, folder)))
      .findLast((folder) => this.scriptIn(pathFrom(root, folder)) !== undefined)
    const commands = (builder === undefined ? packages : [builder]).map((folder) => {
      const script = this.scriptIn(pathFrom(root, folder))
      return script && managerCommand(managerOf(projectAround(folder, root)), folder, cwd, `run ${script}`)
    })
    return commands.includes(undefined) ? undefined : commands.join(' && ')
  }

  commandOfPackage(path: string): string | undefined {
    return this.commandFor([pathFrom(this.tree.root, join(path, 'package.json'))])
  }

  /** What the build script of the package in this folder runs. */
  commandsIn(folder: string): string[] {
    const script = this.scriptIn(folder)
    return script === undefined ? [] : commandsOf(join(this.tree.root, folder), [script])
  }

  /** The folder of the package that a file is in. */
  packageOf(file: string): string {
    const folder = posix.dirname(file)
    const isPackage = this.tracked.has(`${folder}/package.json`) && !OUTPUT_FOLDER.test(`${folder}/`)
    return folder === '.' || isPackage ? folder : this.packageOf(folder)
  }

  /** A package, and the workspaces that may be bundled into it: those that it depends on, and of which nothing is loaded. */
  packagesIn(folder: string, loaded: Set<string>): string[] {
    const { root, files } = this.tree
    const inUse = new Set(ownFiles(loaded, this.tree).map((path) => this.packageOf(pathFrom(root, path))))
    const others = files
      .filter((file) => file.endsWith('/package.json') && !inUse.has(posix.dirname(file)))
      .map(posix.dirname)
    const byName = new Map(others.map((each) => [readManifest(join(root, each)).name, each]))
    const folders = new Set([folder])
    for (const each of folders)
      for (const name of Object.keys(dependenciesOf(readManifest(join(root, each)))))
        folders.add(byName.get(name) ?? each)
    return [...folders]
  }

  private scriptIn(folder: string): string | undefined {
    const scripts = objectOr(readManifest(join(this.tree.root, folder)).scripts)
    const names = BUILD_SCRIPTS.flatMap((pattern) =>
      Object.keys(scripts).filter((name) => pattern.test(name)),
    )
    return names.find((name) => !/^(husky|lefthook)|git-hooks/.test(String(scripts[name])))
  }

  /** The files that a package's outputs are likely made from. What the script loads itself is none of them. */
  private sourcesIn(folder: string, loaded: Set<string>): string[] {
    const candidates = this.tree.files.filter((file) => {
      const inner = this.innerPath(file)
      const isSource = isLibraryCode(inner) && !isAuxiliary(inner) && !OUTPUT_FOLDER.test(inner)
      return isSource && this.packageOf(file) === folder && !loaded.has(join(this.tree.root, file))
    })
    const inSrc = candidates.filter((file) => posix.relative(folder, file).startsWith('src/'))
    return inSrc.length > 0 ? inSrc : candidates
  }
}
