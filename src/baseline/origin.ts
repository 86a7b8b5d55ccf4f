// What `--against` names, and the tree that is made of it.
import { cpSync, mkdirSync, realpathSync, statSync } from 'node:fs'
import { basename, dirname, join, relative, resolve } from 'node:path'
import { InputError } from '../runtime/input-error.js'
import { type CheckoutOptions, checkOut } from './git/checkout.js'
import { GitError, looksLikeClone, type Repository } from './git/repository.js'
import { findCommit, missingRefAdvice } from './git/revisions.js'
import { makeRepository } from './git/throwaway.js'
import { redirectLinks } from './links.js'
import { PackageMirror } from './packages.js'
import { linkNeighbours, placeFor, placeInScratch, type Temporary } from './place.js'
import { filesIn, type Tree } from './trees.js'

export type Origin =
  | { kind: 'commit'; commit: string; repository: Repository }
  | { kind: 'folder'; folder: string }
  /** `spec` is what `npm install` takes: `NAME@VERSION`, or a tarball's path. */
  | { kind: 'release'; spec: string }

const PACKAGE_SPEC = /^(@[\w.-]+\/)?\w[\w.-]*(@[^:/\\]+)?$/
const TARBALL = /\.(tgz|tar(\.gz)?)$/

/** A name that could be both a git ref and a path is the ref. */
export async function findOrigin(
  against: string,
  cwd: string,
  repository: Repository | GitError,
): Promise<Origin> {
  if (against.startsWith('npm:')) {
    if (PACKAGE_SPEC.test(against.slice(4))) return { kind: 'release', spec: against.slice(4) }
    throw new InputError(`"${against}" names no package; write npm:NAME@VERSION`)
  }
  const onDisk = originAt(resolve(cwd, against))
  try {
    if (repository instanceof GitError) throw repository
    const commit = await findCommit(against, repository)
    if (commit !== undefined) return { kind: 'commit', commit, repository }
    if (onDisk !== undefined) return onDisk
    throw new InputError(
      `"${against}" is neither a git ref here nor a folder${await adviceFor(against, repository)}`,
    )
  } catch (error) {
    if (!(error instanceof GitError)) throw error
    if (onDisk !== undefined) return onDisk
    const lead = looksLikeClone(cwd)
      ? `cannot look up "${against}"`
      : `"${against}" is neither a git ref here nor a folder`
    throw new InputError(`${lead}: ${error.message}`, { cause: error })
  }
}

function originAt(path: string): Origin | undefined {
  const stats = statSync(path, { throwIfNoEntry: false })
  if (stats?.isDirectory()) return { kind: 'folder', folder: realpathSync(path) }
  return stats?.isFile() && TARBALL.test(path) ? { kind: 'release', spec: path } : undefined
}

async function adviceFor(against: string, repository: Repository): Promise<string> {
  if (TARBALL.test(against)) return ', and there is no such tarball'
  const fetch = await missingRefAdvice(against, repository)
  const isVersion = PACKAGE_SPEC.exec(against)?.[2] !== undefined && !against.includes('{')
  return [
    isVersion ? `; for the published package, write npm:${against}` : '',
    fetch === undefined ? '' : `; if the remote has it, run "${fetch}" first`,
  ].join('')
}

/** Checks a commit out. The folder is outside the repository, so that Node's search cannot climb into the head. */
export async function treeOfCommit(
  { commit, repository }: Extract<Origin, { kind: 'commit' }>,
  head: Tree,
  options: Temporary & Omit<CheckoutOptions, 'cwd'>,
): Promise<Tree> {
  const root = placeFor(head, options)
  const { files, index } = await checkOut(repository, commit, root, { ...options, cwd: head.cwd })
  const base = { root, cwd: join(root, relative(head.root, head.cwd)), files }
  linkNeighbours(head.root, base, options.scratch)
  redirectLinks(files, head.root, root)
  await makeRepository(root, index, repository, commit)
  mkdirSync(base.cwd, { recursive: true })
  return base
}

/** A folder is used where it is, unless files are to be put into it. It stands for the head's `cwd`. */
export function treeOfFolder(folder: string, { cwd }: Tree, scratch: string, asCopy: boolean): Tree {
  const files = filesIn(folder)
  if (!asCopy) return { root: folder, cwd: folder, files }
  const root = placeInScratch(cwd, scratch)
  const filter = (path: string): boolean =>
    path === folder || !['node_modules', '.git'].includes(basename(path))
  cpSync(folder, root, { recursive: true, verbatimSymlinks: true, filter })
  const mirror = new PackageMirror(folder, root, true)
  mirror.addAncestors()
  for (const file of ['.', ...files.filter((name) => basename(name) === 'package.json')])
    mirror.addFolder(dirname(file))
  return { root, cwd: root, files }
}
