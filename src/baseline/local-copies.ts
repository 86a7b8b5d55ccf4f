// Finds the repository's own packages that the head has installed as copies, and not as links.
import { existsSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { dependenciesOf, localPath, readManifest } from '../runtime/manifests.js'
import { foldersUp, realPath, rebasePath } from '../runtime/paths.js'
import { isInstalled } from './files.js'
import type { Tree } from './trees.js'

export interface LocalCopy {
  installed: string
  source: string
  /** The package that asks for it. */
  user: string
}

export class LocalCopies {
  private readonly copies: LocalCopy[] = []

  constructor({ root, files }: Tree) {
    const packages = files
      .filter((file) => basename(file) === 'package.json')
      .map((file) => join(root, dirname(file)))
    const manifests = new Map(packages.map((folder) => [folder, readManifest(folder)]))
    const byName = new Map([...manifests].map(([folder, { name }]) => [name, folder]))
    for (const [user, manifest] of manifests) {
      for (const [name, range] of Object.entries(dependenciesOf(manifest))) {
        const path = localPath(range)
        const source = String(range).startsWith('workspace:') ? byName.get(name) : path && resolve(user, path)
        if (!source || !manifests.has(source)) continue
        const link = foldersUp(user)
          .map((folder) => join(folder, 'node_modules', name))
          .find(existsSync)
        const installed = link && realPath(link)
        if (installed && installed !== source && isInstalled(installed))
          this.copies.push({ installed, source, user })
      }
    }
  }

  /** The copy that a file is in, and the file of the repository that it was made from. */
  originOf(path: string): (LocalCopy & { file: string }) | undefined {
    for (const copy of this.copies) {
      const file = rebasePath(path, copy.installed, copy.source)
      if (file !== undefined && existsSync(file) && !isInstalled(file.slice(copy.source.length)))
        return { ...copy, file }
    }
    return undefined
  }
}
