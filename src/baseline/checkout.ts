import { existsSync, mkdirSync, renameSync, statSync, symlinkSync } from 'node:fs'
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path'
import { dependenciesOf, localPath, readManifest } from '../runtime/manifests.js'
import { foldersUp, isInside } from '../runtime/paths.js'
import { checkOut, makeRepository, type Revision } from './git.js'
import { redirectLinks } from './links.js'
import type { Tree } from './trees.js'

/** Checks a commit out under `scratch`: outside the repository, so that Node's search cannot climb into the head. */
export async function checkOutTree({ root, prefix, commit }: Revision, scratch: string): Promise<Tree> {
  const staging = join(scratch, 'checkout')
  const files = await checkOut(root, commit, staging, join(scratch, 'index'))
  const outside = neighbours(root, staging, files)
  const levels = Math.max(0, ...outside.map((path) => path.split(sep).lastIndexOf('..') + 1))
  const above = foldersUp(root)
  const base = join(scratch, 'base', relative(above[Math.min(levels + 1, above.length - 1)], root) || 'root')
  mkdirSync(dirname(base), { recursive: true })
  renameSync(staging, base)
  for (const path of outside) {
    const [target, link] = [join(root, path), join(base, path)]
    if (existsSync(link) || !isInside(link, scratch)) continue
    mkdirSync(dirname(link), { recursive: true })
    symlinkSync(target, link, statSync(target).isDirectory() ? 'junction' : 'file')
  }
  redirectLinks(files, root, base)
  await makeRepository(base, root, commit)
  const cwd = resolve(base, prefix)
  mkdirSync(cwd, { recursive: true })
  return { root: base, cwd, files }
}

/** The local dependencies that lie outside the repository, by their paths from it. The checkout needs them too. */
function neighbours(root: string, checkout: string, files: string[]): string[] {
  return files
    .filter((file) => basename(file) === 'package.json')
    .flatMap((file) =>
      Object.values(dependenciesOf(readManifest(join(checkout, dirname(file)))))
        .flatMap((range) => localPath(range) ?? [])
        .map((path) => resolve(root, dirname(file), path)),
    )
    .filter((path) => !isInside(path, root) && !isInside(root, path) && existsSync(path))
    .map((path) => relative(root, path))
    .filter((path) => !isAbsolute(path))
}
