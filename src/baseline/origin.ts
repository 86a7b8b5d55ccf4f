// What `--against` names.
import { realpathSync, statSync } from 'node:fs'
import { resolve } from 'node:path'
import { InputError } from '../runtime/input-error.js'
import { TARBALL } from './files.js'
import { GitError, looksLikeClone, type Repository } from './git/repository.js'
import { findCommit, missingRefAdvice } from './git/revisions.js'

export type Origin =
  | { kind: 'commit'; commit: string; repository: Repository }
  | { kind: 'folder'; folder: string }
  /** `spec` is what `npm install` takes: `NAME@VERSION`, or a tarball's path. */
  | { kind: 'release'; spec: string }

const PACKAGE_SPEC = /^(@[\w.-]+\/)?\w[\w.-]*(@[^:/\\]+)?$/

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
