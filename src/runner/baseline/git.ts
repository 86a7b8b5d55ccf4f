import { execFile } from 'node:child_process'
import { existsSync, mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { InputError } from '../../ftdc/input-error.js'
import { messageOf } from '../../text/errors.js'

/** A commit of the repository that `cwd` is in. */
export interface Revision {
  root: string
  /** The path of `cwd` within the repository. */
  prefix: string
  commit: string
}

async function git(cwd: string, args: string[], env: NodeJS.ProcessEnv = {}): Promise<string> {
  const options = { cwd, env: { ...process.env, ...env }, maxBuffer: 2 ** 30 }
  return (await promisify(execFile)('git', args, options)).stdout.replace(/\n$/, '')
}

/** The commit that `ref` names. A CI checkout often has a branch only under `origin/`, so that counts too. */
export async function findRevision(ref: string, cwd: string): Promise<Revision | undefined> {
  for (const name of [ref, `origin/${ref}`]) {
    const commit = await git(cwd, [
      'rev-parse',
      '--verify',
      '--quiet',
      '--end-of-options',
      `${name}^{commit}`,
    ]).catch(() => '')
    if (commit === '') continue
    const [root, prefix = ''] = (await git(cwd, ['rev-parse', '--show-toplevel', '--show-prefix'])).split(
      '\n',
    )
    return { root, prefix, commit }
  }
  return undefined
}

/**
 * Writes a commit's files into a folder, with its submodules, and returns their paths. It goes through an
 * index of its own: a worktree would leave a trace in the repository, and run its hooks.
 */
export async function checkOut(
  root: string,
  commit: string,
  folder: string,
  index: string,
): Promise<string[]> {
  const run = (...args: string[]): Promise<string> =>
    git(
      root,
      ['-c', 'core.sparseCheckout=false', '-c', 'core.splitIndex=false', '-c', 'core.hooksPath=', ...args],
      { GIT_INDEX_FILE: index },
    )
  mkdirSync(folder, { recursive: true })
  let entries: string[]
  try {
    await run('read-tree', '--no-recurse-submodules', commit)
    await run('checkout-index', '--all', '--force', `--prefix=${folder}/`)
    entries = (await run('ls-files', '--stage', '-z')).split('\0').filter(Boolean)
  } catch (error) {
    const cause = (error as { stderr?: string }).stderr?.trim() || messageOf(error)
    throw new InputError(`cannot check out ${commit} of ${root}: ${cause}`, { cause: error })
  }
  const paths: string[] = []
  for (const entry of entries) {
    const [mode, object] = entry.split(' ')
    const path = entry.slice(entry.indexOf('\t') + 1)
    if (mode !== '160000') paths.push(path)
    else if (existsSync(join(root, path, '.git'))) {
      const inner = await checkOut(join(root, path), object, join(folder, path), index)
      for (const file of inner) paths.push(`${path}/${file}`)
    }
  }
  return paths
}
