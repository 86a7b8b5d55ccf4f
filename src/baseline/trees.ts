import { join, relative, resolve } from 'node:path'
import { globSync } from 'tinyglobby'
import { isInside, realPath } from '../runtime/paths.js'
import { isInstalled } from './files.js'
import { git } from './git.js'

/** The files of one side. */
export interface Tree {
  root: string
  /** Where its scripts are run. */
  cwd: string
  /** Its sources, from the root and with forward slashes: all files that git does not ignore. */
  files: string[]
}

export interface Trees {
  head: Tree
  base: Tree
}

/** The working tree that a folder is in. Outside git, it is that folder, and nothing is known to be ignored. */
export async function workingTree(cwd: string): Promise<Tree & { inGit: boolean }> {
  try {
    const root = realPath(resolve(await git(cwd, ['rev-parse', '--show-toplevel'])))
    const listed = async (...flags: string[]): Promise<string[]> =>
      (await git(root, ['ls-files', '-z', ...flags])).split('\0').filter(Boolean)
    const files = [
      ...(await listed('--recurse-submodules')),
      ...(await listed('--others', '--exclude-standard')),
    ]
    return { root, cwd, files: files.filter((file) => !file.includes('node_modules/')), inGit: true }
  } catch {
    return { root: cwd, cwd, files: [], inGit: false }
  }
}

/** All of a folder's files but its installed packages. */
export function filesIn(folder: string): string[] {
  const ignore = ['**/node_modules/**', '**/.git/**']
  return globSync('**', { cwd: folder, dot: true, ignore, followSymbolicLinks: false })
}

/** Where the base has, or would have, a file of the head. */
export function counterpart(path: string, { head, base }: Trees): string {
  return join(base.cwd, relative(head.cwd, path))
}

/** Those of these paths that are a tree's own, and no installed package's. */
export function ownFiles(paths: Iterable<string>, { root }: Tree): string[] {
  return [...paths].filter((path) => isInside(path, root) && !isInstalled(relative(root, path)))
}
