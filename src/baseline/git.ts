import { execFile } from 'node:child_process'
import { copyFileSync, existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { promisify } from 'node:util'
import { messageOf } from '../runtime/errors.js'
import { InputError } from '../runtime/input-error.js'
import { realPath } from '../runtime/paths.js'

/** A commit of the repository that `cwd` is in. */
export interface Revision {
  root: string
  /** The path of `cwd` within the repository. */
  prefix: string
  commit: string
}

/** Git sets these for its hooks, and they would lead git in the baseline back to the user's repository. */
const GIT_PLACES = [
  'GIT_DIR',
  'GIT_WORK_TREE',
  'GIT_INDEX_FILE',
  'GIT_COMMON_DIR',
  'GIT_OBJECT_DIRECTORY',
  'GIT_PREFIX',
]

export function withoutGitPlaces(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(env).filter(([name]) => !GIT_PLACES.includes(name)))
}

export async function git(
  cwd: string,
  args: string[],
  env: NodeJS.ProcessEnv = process.env,
): Promise<string> {
  const options = { cwd, env, maxBuffer: 2 ** 30, windowsHide: true }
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
    return { root: realPath(resolve(root)), prefix, commit }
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
      { ...process.env, GIT_INDEX_FILE: index },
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

/**
 * Makes a checkout a repository that borrows the objects of the one at `root`, since install scripts, builds
 * and benchmarks ask git where they are. What they write, such as hooks, is thrown away with it.
 */
export async function makeRepository(folder: string, root: string, commit: string): Promise<void> {
  const [format, objects, shallow] = (
    await git(root, ['rev-parse', '--show-object-format', '--git-path', 'objects', '--git-path', 'shallow'])
  ).split('\n')
  const run = (...args: string[]): Promise<string> =>
    git(folder, ['-c', 'core.hooksPath=', ...args], {
      ...withoutGitPlaces(process.env),
      GIT_DEFAULT_HASH: format,
      GIT_DEFAULT_REF_FORMAT: 'files',
    })
  await run('init', '--quiet', '--template=')
  const own = join(folder, '.git')
  writeFileSync(join(own, 'objects/info/alternates'), `${resolve(root, objects)}\n`)
  if (existsSync(resolve(root, shallow))) copyFileSync(resolve(root, shallow), join(own, 'shallow'))
  const tags = await git(root, ['for-each-ref', '--format=%(objectname) %(refname)', 'refs/tags'])
  if (tags !== '') writeFileSync(join(own, 'packed-refs'), `${tags}\n`)
  writeFileSync(join(own, 'HEAD'), `${commit}\n`)
  await run('read-tree', '--no-recurse-submodules', commit)
}
