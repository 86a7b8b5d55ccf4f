// Finds the repository's own packages that are installed in it as copies, and not as links.
import { existsSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { dependenciesOf, localPath, readManifest } from '../runtime/manifests.js'
import { isInside, pathFrom, realPath, rebasePath } from '../runtime/paths.js'
import { shellWord } from '../runtime/shell.js'
import { findInstalled, isInstalled } from './files.js'
import { copyCommand, findProjects } from './projects.js'
import { packageFolders, type Tree } from './trees.js'

export interface LocalCopy {
  name: string
  /** Where Node finds it, and its real folder. */
  link: string
  installed: string
  /** The folder of the package that it is a copy of, and that of the package which loads it. */
  source: string
  user: string
  /** The file that it was installed from, where that is one. */
  tarball?: string
  /** Set where no manifest asks for it by a path. It may then be an old release that is there as a rival. */
  isPublished: boolean
}

export class LocalCopies {
  readonly copies: LocalCopy[] = []
  private readonly tree: Tree

  constructor(tree: Tree) {
    this.tree = tree
    const packages = packageFolders(tree).map((folder) => join(tree.root, folder))
    const manifests = new Map(packages.map((folder) => [folder, readManifest(folder)]))
    // Of two with one name, the outer is the package, and the inner a fixture or a marker in a build.
    const byName = new Map([...manifests].reverse().map(([folder, { name }]) => [name, folder]))
    for (const [user, manifest] of manifests) {
      const ranges = dependenciesOf(manifest)
      const modules = join(user, 'node_modules')
      const unsaved = (existsSync(modules) ? [...byName.keys()].map(String) : []).filter((name) =>
        existsSync(join(modules, name)),
      )
      for (const name of new Set([...Object.keys(ranges), ...unsaved])) {
        const path = localPath(ranges[name])
        const isLocal = path !== undefined || String(ranges[name]).startsWith('workspace:')
        const link = isLocal || byName.has(name) ? findInstalled(name, user) : undefined
        const installed = link && realPath(link)
        if (!link || !installed || !isInstalled(pathFrom(tree.root, installed))) continue
        const target = path && resolve(user, path)
        const source = target && manifests.has(target) ? target : byName.get(readManifest(installed).name)
        const tarball = target !== source ? target : undefined
        if (source !== undefined)
          this.copies.push({ name, link, installed, source, user, tarball, isPublished: !isLocal })
      }
    }
  }

  /** The copy that a file is in. */
  around(path: string): LocalCopy | undefined {
    const holding = this.copies.filter(
      ({ installed }) => isInside(path, installed) && !isInstalled(pathFrom(installed, path)),
    )
    return holding.find(({ isPublished }) => !isPublished) ?? holding[0]
  }

  /** The copy that a file is in, and the file of the repository that it was made from. */
  originOf(path: string): (LocalCopy & { file: string }) | undefined {
    const copy = this.around(path)
    const file = copy && !copy.isPublished && rebasePath(path, copy.installed, copy.source)
    return file && existsSync(file) ? { ...copy, file } : undefined
  }

  /** The command that makes a copy anew, after the one that builds its package. */
  renewal(copy: LocalCopy, build: string | undefined): string {
    const { root, cwd, files } = this.tree
    const { name, source, user, tarball } = copy
    const { folder = '.' } =
      findProjects(root, files).find(({ packages }) => packages.includes(pathFrom(root, user))) ?? {}
    const project = join(root, folder)
    const from = tarball ?? (copy.isPublished ? source : undefined)
    return [
      build,
      tarball && this.packing(source, tarball),
      copyCommand(project, cwd, from === undefined ? undefined : { name, path: from, user }),
    ]
      .filter(Boolean)
      .join(' && ')
  }

  /** A tarball with another name than npm would give it is taken to be the build's work. */
  private packing(source: string, tarball: string): string | undefined {
    const { name, version } = readManifest(source)
    if (basename(tarball) !== `${String(name).replace('@', '').replace('/', '-')}-${version}.tgz`)
      return undefined
    const { cwd } = this.tree
    const folder = shellWord(pathFrom(cwd, dirname(tarball)))
    return `mkdir -p ${folder} && npm pack ${shellWord(`./${pathFrom(cwd, source)}`.replace(/^\.\/(?=\.\.?(\/|$))/, ''))} --pack-destination ${folder}`
  }
}
