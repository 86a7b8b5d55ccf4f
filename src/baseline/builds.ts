// Tells build outputs from sources, finds those that are out of date, and names the command that makes them.
import { existsSync, statSync } from 'node:fs'
import { join, posix } from 'node:path'
import { dependenciesOf, objectOr, readManifest } from '../runtime/manifests.js'
import { foldersUp, isInside, pathFrom } from '../runtime/paths.js'
import { isBenchmarkPath } from './benchmark-files.js'
import { isInstalled, sameContent } from './files.js'
import { managerCommand, managerOf, projectAround } from './projects.js'
import { counterpart, filesIn, ownFiles, type Tree, type Trees } from './trees.js'

const SOURCE = /\.([cm]?[jt]sx?|vue|svelte|coffee|res|rs|cc?|cpp|h|zig|wat|ne|peggy|pegjs)$/
const NO_SOURCE =
  /(^|\/)(\.|(docs?|examples?|scripts|tools|website|demos?)\/)|\.(config|test|spec|test-d|d)\.\w+$/
const OUTPUT_FOLDER = /(^|\/)(dist|build|out)\//
/** These hold outputs only where `src` has a file of the same name. */
const MAYBE_OUTPUT_FOLDER = /(^|\/)(lib|esm?|cjs|umd)\//
const BUILD_SCRIPTS = ['build', 'compile', 'prepack', 'prepare']

/** The head's build outputs. Paths that go in are absolute, and those that come out are from the root. */
export class Builds {
  private readonly tree: Tree
  private readonly sources: Set<string>
  private readonly folders: Set<string> = new Set(['.'])

  constructor(tree: Tree) {
    this.tree = tree
    this.sources = new Set(tree.files)
    for (const file of tree.files)
      for (let at = posix.dirname(file); !this.folders.has(at); at = posix.dirname(at)) this.folders.add(at)
  }

  /** Those of these paths that exist and that git ignores. */
  ignored(paths: Iterable<string>): string[] {
    return ownFiles(paths, this.tree)
      .filter((path) => existsSync(path))
      .map((path) => pathFrom(this.tree.root, path))
      .filter((file) => !this.sources.has(file) && !this.folders.has(file) && !/(^|\/)\.git(\/|$)/.test(file))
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
      const source = this.sourcesOf(output, loaded).find((file) => timeOf(file) > built)
      if (source !== undefined) return [output, source]
    }
    return undefined
  }

  /** Likewise for outputs under version control: they are the same on both sides, and a source is not. */
  unchanged(loaded: Set<string>, trees: Trees): [output: string, source: string] | undefined {
    const differs = (file: string): boolean => {
      const path = join(this.tree.root, file)
      return !sameContent(path, counterpart(path, trees))
    }
    const files = ownFiles(loaded, this.tree).map((path) => pathFrom(this.tree.root, path))
    const inUse = new Set(files)
    const unused = new Set(this.tree.files.filter((file) => !inUse.has(file)).map(stemOf))
    const output = files.find((file) => this.sources.has(file) && outputFolderOf(file, unused))
    if (output === undefined || this.scriptIn(this.packageOf(output)) === undefined) return undefined
    const folder = outputFolderOf(output, unused) as string
    const source = this.sourcesOf(output, loaded).find(differs)
    return source && !this.tree.files.some((file) => file.startsWith(folder) && differs(file))
      ? [output, source]
      : undefined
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

  private scriptIn(folder: string): string | undefined {
    const scripts = objectOr(readManifest(join(this.tree.root, folder)).scripts)
    return BUILD_SCRIPTS.find(
      (name) => typeof scripts[name] === 'string' && !/^husky|git-hooks/.test(scripts[name]),
    )
  }

  private packageOf(file: string): string {
    const folder = posix.dirname(file)
    const isPackage = this.sources.has(`${folder}/package.json`) && !OUTPUT_FOLDER.test(`${folder}/`)
    return folder === '.' || isPackage ? folder : this.packageOf(folder)
  }

  /** The files that an output may have been made from. What the script loads itself is none of them. */
  private sourcesOf(output: string, loaded: Set<string>): string[] {
    const { root, files } = this.tree
    const inUse = new Set(ownFiles(loaded, this.tree).map((path) => this.packageOf(pathFrom(root, path))))
    const others = files
      .filter((file) => file.endsWith('/package.json') && !inUse.has(posix.dirname(file)))
      .map(posix.dirname)
    const byName = new Map(others.map((folder) => [readManifest(join(root, folder)).name, folder]))
    // A workspace that it depends on, and of which nothing is loaded, may have been bundled into it.
    const folders = new Set([this.packageOf(output)])
    for (const folder of folders) {
      for (const name of Object.keys(dependenciesOf(readManifest(join(root, folder)))))
        folders.add(byName.get(name) ?? folder)
    }
    return [...folders].flatMap((folder) => this.sourcesIn(folder, loaded))
  }

  private sourcesIn(folder: string, loaded: Set<string>): string[] {
    const candidates = this.tree.files.filter((file) => {
      if (!SOURCE.test(file) || this.packageOf(file) !== folder) return false
      const inner = posix.relative(folder, file)
      const isOther =
        NO_SOURCE.test(inner) || OUTPUT_FOLDER.test(inner) || isBenchmarkPath(inner) || isInstalled(inner)
      return !isOther && !loaded.has(join(this.tree.root, file))
    })
    const inSrc = candidates.filter((file) => posix.relative(folder, file).startsWith('src/'))
    return inSrc.length > 0 ? inSrc : candidates
  }
}

/** The folder of outputs that a file is in, if any. `unused` has the stems of the sources that were not loaded. */
function outputFolderOf(file: string, unused: Set<string>): string | undefined {
  const mirrorsSource = unused.has(stemOf(file.replace(MAYBE_OUTPUT_FOLDER, '$1src/')))
  const found = OUTPUT_FOLDER.exec(file) ?? (mirrorsSource ? MAYBE_OUTPUT_FOLDER.exec(file) : null)
  return found === null ? undefined : file.slice(0, found.index + found[0].length)
}

function stemOf(path: string): string {
  return path.replace(/\.\w+$/, '')
}
