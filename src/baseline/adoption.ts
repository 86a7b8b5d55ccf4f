// Puts files of the head into the baseline: scripts under --same-scripts, and data under --copy.
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { foldersUp, isInside, pathFrom, realPath } from '../runtime/paths.js'
import { sameContent } from './files.js'
import { PackageMirror } from './packages.js'
import type { Provenance } from './provenance.js'
import { keepModuleType } from './release.js'
import { counterpart, type Trees } from './trees.js'

export class Adoption {
  private readonly provenance: Provenance
  private readonly trees: Trees
  /** By the head's path, what the baseline had in place of each adopted file. */
  private readonly replaced: Map<string, Buffer | undefined> = new Map()

  constructor(provenance: Provenance) {
    this.provenance = provenance
    this.trees = provenance.trees
  }

  /** Puts files of the head in place of the baseline's own, and returns those that differed. */
  adopt(paths: string[]): string[] {
    const { trees } = this
    const { kind, release } = this.provenance
    const differing = paths.filter((path) => !sameContent(path, counterpart(path, trees)))
    for (const path of differing) {
      const own = counterpart(path, trees)
      this.replaced.set(path, existsSync(own) ? readFileSync(own) : undefined)
      copyToBase(path, trees)
    }
    if (release !== undefined)
      for (const path of paths) keepModuleType(path, counterpart(path, trees), release)
    const { head, base } = trees
    const folders = differing.flatMap((path) => foldersUp(dirname(path)))
    for (const folder of new Set(folders.filter((each) => isInside(each, head.cwd)))) {
      // A new folder of benchmarks may be a package, with a module type and dependencies of its own.
      const manifest = join(folder, 'package.json')
      if (!existsSync(manifest) || existsSync(counterpart(manifest, trees))) continue
      copyToBase(manifest, trees)
      const [from, to] = kind === 'folder' ? [head.cwd, base.cwd] : [head.root, base.root]
      const mirror = new PackageMirror(from, to, true)
      mirror.addFolder(pathFrom(from, folder))
      mirror.relinkLocal(pathFrom(from, folder))
    }
    return differing
  }

  /** Undoes `adopt` for those of these files that the baseline had a version of, and returns them. */
  restore(paths: string[]): string[] {
    const restored = paths.filter((path) => this.replaced.get(path) !== undefined)
    for (const path of restored) {
      writeFileSync(counterpart(path, this.trees), this.replaced.get(path) as Buffer)
      this.replaced.delete(path)
    }
    return restored
  }

  /** Whether the baseline has this file only by `adopt`. */
  wasAdded(path: string): boolean {
    return this.replaced.has(path) && this.replaced.get(path) === undefined
  }
}

export function copyToBase(path: string, trees: Trees, keepTimes = false): void {
  const target = counterpart(path, trees)
  // What lies outside is shared as it is, and a link in the checkout must not lead a copy out of it.
  if (!isInside(realPath(dirname(target)), trees.base.root) || !existsSync(path)) return
  rmSync(target, { recursive: true, force: true })
  mkdirSync(dirname(target), { recursive: true })
  cpSync(realPath(path), target, { recursive: true, verbatimSymlinks: true, preserveTimestamps: keepTimes })
}
