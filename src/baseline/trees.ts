import { join, posix, relative } from 'node:path'
import { globSync } from 'tinyglobby'
import { isInside } from '../runtime/paths.js'
import { isInstalled } from './files.js'
import { GitError, type Repository } from './git/repository.js'

/** The files of one side. */
export interface Tree {
  root: string
  /** Where its scripts are run. */
  cwd: string
  /** Its sources, from the root and with forward slashes: all files that git does not ignore. */
  files: string[]
}

/** The user's own tree, with its repository or with why git gives none. */
interface WorkingTree extends Tree {
  repository: Repository | GitError
}

export interface Trees {
  head: Tree
  base: Tree
}

/** The working tree that a folder is in. Outside git, it is that folder, and nothing is known to be ignored. */
export async function workingTree(cwd: string, repository: Repository | GitError): Promise<WorkingTree> {
  if (repository instanceof GitError) return { root: cwd, cwd, files: [], repository }
  try {
    const files = [
      ...(await repository.list(['ls-files', '--recurse-submodules'])),
      ...(await repository.list(['ls-files', '--others', '--exclude-standard'])),
    ]
    return {
      root: repository.root,
      cwd,
      files: files.filter((file) => !file.includes('node_modules/')),
      repository,
    }
  } catch (error) {
    return workingTree(cwd, error as GitError)
  }
}

/** The folders that have a package.json, from the root and outermost first. */
export function packageFolders({ files }: Pick<Tree, 'files'>): string[] {
  const depth = (folder: string): number => (folder === '.' ? 0 : folder.split('/').length)
  const manifests = files.filter((file) => posix.basename(file) === 'package.json' && !isInstalled(file))
  return manifests.map(posix.dirname).sort((a, b) => depth(a) - depth(b))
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
