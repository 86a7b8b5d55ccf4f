import { cpSync, realpathSync, statSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { InputError } from '../runtime/input-error.js'
import { fetchAdvice } from './fetch-advice.js'
import { findRevision, type Revision } from './git.js'
import { PackageMirror } from './packages.js'
import { filesIn, type Tree } from './trees.js'

/** What `--against` names. */
export type Origin = Revision | { folder: string }

/** A name that could be both a git ref and a folder is the ref. */
export async function findOrigin(against: string, cwd: string): Promise<Origin> {
  const revision = await findRevision(against, cwd)
  if (revision !== undefined) return revision
  const folder = resolve(cwd, against)
  if (statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return { folder: realpathSync(folder) }
  const fetch = await fetchAdvice(against, cwd)
  throw new InputError(
    `"${against}" is neither a git ref here nor a folder${fetch === undefined ? '' : `; if the remote has it, run "${fetch}" first`}`,
  )
}

/** A folder is used where it is, unless files are to be put into it. */
export function treeOfFolder(folder: string, scratch: string, asCopy: boolean): Tree {
  const files = filesIn(folder)
  if (!asCopy) return { root: folder, cwd: folder, files }
  const root = join(scratch, 'base', basename(folder))
  const filter = (path: string): boolean =>
    path === folder || !['node_modules', '.git'].includes(basename(path))
  cpSync(folder, root, { recursive: true, verbatimSymlinks: true, filter })
  const mirror = new PackageMirror(folder, root, true)
  mirror.addAncestors()
  for (const file of ['.', ...files.filter((name) => basename(name) === 'package.json')])
    mirror.addFolder(dirname(file))
  return { root, cwd: root, files }
}
