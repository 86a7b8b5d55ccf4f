// Chooses the baseline's folder. Code that handles paths is slower where they are longer or deeper, and code that
// writes depends on its disk, so the folder is like the head's in all three.
import { existsSync, mkdirSync, statSync, symlinkSync } from 'node:fs'
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path'
import { codeOf } from '../runtime/errors.js'
import { randomBelow } from '../runtime/ids.js'
import { dependenciesOf, localPath, readManifest } from '../runtime/manifests.js'
import { foldersUp, isInside } from '../runtime/paths.js'
import type { Tree } from './trees.js'

export interface Temporary {
  /** A folder that is removed at the end. */
  scratch: string
  /** Has another folder removed with it. */
  addTemporary(folder: string): void
}

/** Above a project, these would make a folder beside it part of something else. */
const OUTER_PROJECT = ['node_modules', 'package.json', 'pnpm-workspace.yaml']

/** The longest name that file systems take. */
const LONGEST_NAME = 255

/**
 * Makes an empty folder for a tree like the head. It is in the scratch folder where that can match the head's place,
 * and else beside the head. Failing both, it is in the scratch folder all the same.
 */
export function placeFor(head: Tree, temporary: Temporary): string {
  const levels = Math.max(
    1,
    ...neighbours(head.root, head).map((path) => path.split(sep).lastIndexOf('..') + 1),
  )
  const inScratch = placeInScratch(head.root, temporary.scratch, levels)
  const isAlike =
    inScratch.length === head.root.length &&
    foldersUp(inScratch).length === foldersUp(head.root).length &&
    statSync(temporary.scratch).dev === statSync(head.root).dev
  const beside = isAlike ? undefined : placeBeside(head.root)
  if (beside !== undefined) temporary.addTemporary(beside)
  else mkdirSync(inScratch, { recursive: true })
  return beside ?? inScratch
}

/** A path in `scratch` with at least `levels` folders of its own above it, as like `model` as that leaves room for. */
export function placeInScratch(model: string, scratch: string, levels = 1): string {
  const depth = Math.max(levels + 1, foldersUp(model).length - foldersUp(scratch).length)
  const names = Array.from(
    { length: depth },
    (_, i) => basename(foldersUp(model)[depth - 1 - i] ?? '') || '_',
  )
  names[0] = '_'
  const excess = (): number => join(scratch, ...names).length - model.length
  // The innermost names are kept longest, since a project may rely on its own.
  for (const [i, name] of names.entries())
    if (excess() > 0) names[i] = '_'.repeat(Math.max(1, name.length - excess()))
  if (excess() > 0) names[depth - 1] = basename(model) || '_'
  names[0] = '_'.repeat(Math.min(LONGEST_NAME, Math.max(1, 1 - excess())))
  return join(scratch, ...names)
}

/** Links into the scratch folder the local dependencies of `base` that lie outside the head's repository. */
export function linkNeighbours(head: string, base: Tree, scratch: string): void {
  for (const path of neighbours(head, base)) {
    const [target, link] = [join(head, path), join(base.root, path)]
    if (existsSync(link) || !isInside(link, scratch)) continue
    mkdirSync(dirname(link), { recursive: true })
    symlinkSync(target, link, statSync(target).isDirectory() ? 'junction' : 'file')
  }
}

/** Makes a folder with a name as long as the head's, where its parent allows that. */
function placeBeside(head: string): string | undefined {
  const above = foldersUp(head).slice(1)
  const isEmbedded = above.some((folder) => OUTER_PROJECT.some((name) => existsSync(join(folder, name))))
  const { length } = basename(head)
  const prefix = length > 11 ? 'perfrec-' : '_'.repeat(Math.min(1, Math.max(0, length - 1)))
  for (let attempt = 0; attempt < 20 && above.length > 0 && !isEmbedded; attempt++) {
    const random = Array.from({ length: length - prefix.length }, () => randomBelow(36).toString(36))
    const folder = join(above[0], prefix + random.join(''))
    try {
      mkdirSync(folder, { mode: 0o700 })
      return folder
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') break
    }
  }
  return undefined
}

/** The local dependencies of a tree that would lie outside `root`, by their paths from it. */
function neighbours(root: string, tree: Tree): string[] {
  return tree.files
    .filter((file) => basename(file) === 'package.json')
    .flatMap((file) =>
      Object.values(dependenciesOf(readManifest(join(tree.root, dirname(file)))))
        .flatMap((range) => localPath(range) ?? [])
        .map((path) => resolve(root, dirname(file), path)),
    )
    .filter((path) => !isInside(path, root) && !isInside(root, path) && existsSync(path))
    .map((path) => relative(root, path))
    .filter((path) => !isAbsolute(path))
}
