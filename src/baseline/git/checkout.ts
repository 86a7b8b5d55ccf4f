// Writes a commit's files into a folder. It uses an index of its own: a worktree would leave a trace in the
// repository, and run its hooks. Git's own checkout does the writing, so a sparse clone stays sparse and a partial
// one fetches once.
import { existsSync, lstatSync, mkdirSync, mkdtempSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { InputError } from '../../runtime/input-error.js'
import { pathFrom } from '../../runtime/paths.js'
import { matchHead } from './equal-files.js'
import { submoduleAdvice } from './fetch-advice.js'
import { fetchLikeHead } from './lfs.js'
import { type GitError, Repository, withoutGitPlaces } from './repository.js'

interface CheckoutOptions {
  scratch: string
  /** The folder in which the user would run a command. */
  cwd: string
  onNotice(message: string): void
  /** Gets the folder of a submodule that the head has moved on, but still has checked out at the baseline's commit. */
  onStaleSubmodule(folder: string): void
}

interface Checkout {
  /** The paths of its files, also those in submodules. */
  files: string[]
  /** The file of its index. */
  index: string
}

/** Settings with which git would run the user's programs for the checkout, or need files beside its index. */
const SWITCHED_OFF = ['core.fsmonitor=', 'core.splitIndex=false', 'index.sparse=false']

const SUBMODULE_MODE = '160000'

export async function checkOut(
  head: Repository,
  commit: string,
  folder: string,
  options: CheckoutOptions,
): Promise<Checkout> {
  mkdirSync(folder, { recursive: true })
  const index = join(mkdtempSync(join(options.scratch, 'git-')), 'index')
  const GIT_DIR = await head.run(['rev-parse', '--absolute-git-dir'])
  const base = new Repository(folder, {
    // Git LFS installs its hooks whenever it runs.
    ...withSettings(head.env, [...SWITCHED_OFF, `core.hooksPath=${dirname(index)}`]),
    GIT_DIR,
    GIT_WORK_TREE: folder,
    GIT_INDEX_FILE: index,
  })
  await base
    .with({ GIT_LFS_SKIP_SMUDGE: '1' })
    .run(['read-tree', '--reset', '-u', '--no-recurse-submodules', commit])
    .catch((error) => refuse(error, commit, head))
  const entries = (await base.list(['ls-files', '--stage']))
    .map((entry) => ({ fields: entry.split(' ', 2), path: entry.slice(entry.indexOf('\t') + 1) }))
    .filter(({ path }) => lstatSync(join(folder, path), { throwIfNoEntry: false }))
  const blobs = new Map(
    entries.flatMap(({ fields: [mode, id], path }) => (mode === SUBMODULE_MODE ? [] : [[path, id]])),
  )
  const differing = await matchHead(blobs, commit, head, base)
  await fetchLikeHead(differing, [...blobs.keys()], head, base, options.onNotice)
  const files = [...blobs.keys()]
  for (const { fields, path } of entries.filter(({ path }) => !blobs.has(path)))
    for (const file of await checkOutSubmodule(head, path, fields[1], folder, options))
      files.push(`${path}/${file}`)
  return { files, index }
}

/** A submodule that the head has not checked out stays empty. */
async function checkOutSubmodule(
  outer: Repository,
  path: string,
  commit: string,
  folder: string,
  options: CheckoutOptions,
): Promise<string[]> {
  const head = new Repository(join(outer.root, path), withoutGitPlaces(outer.env))
  if (!existsSync(join(head.root, '.git'))) {
    if (!existsSync(head.root))
      options.onNotice(`the baseline's submodule ${path} stays empty, since the head has none there`)
    return []
  }
  const [, recorded] = (await outer.run(['--literal-pathspecs', 'ls-files', '--stage', '--', path])).split(
    ' ',
  )
  if (recorded !== undefined && recorded !== commit && (await head.run(['rev-parse', 'HEAD'])) === commit)
    options.onStaleSubmodule(head.root)
  if ((await head.ask(['rev-parse', '--verify', '--quiet', `${commit}^{commit}`])) !== undefined)
    return (await checkOut(head, commit, join(folder, path), options)).files
  const name = pathFrom(options.cwd, head.root)
  throw new InputError(
    `the submodule ${name} lacks the baseline's commit; run "${await submoduleAdvice(commit, name, head)}" first`,
  )
}

async function refuse(error: GitError, commit: string, head: Repository): Promise<never> {
  const isPartial = await head.ask([
    'config',
    '--get-regexp',
    '^(remote\\..*\\.promisor|extensions\\.partialclone)$',
  ])
  const advice = isPartial
    ? `; this partial clone gets the baseline's files from its remote, so clone with --filter=blob:limit=1g, or while that can be reached, run "git diff --shortstat ${commit}" first`
    : ''
  throw new InputError(`cannot check out ${commit}: ${error.message}${advice}`, { cause: error })
}

/** Variables that give git these settings, as `-c` does. */
function withSettings(env: NodeJS.ProcessEnv, settings: string[]): NodeJS.ProcessEnv {
  const words = [
    env.GIT_CONFIG_PARAMETERS,
    ...settings.map((setting) => `'${setting.replaceAll("'", `'\\''`)}'`),
  ]
  return { ...env, GIT_CONFIG_PARAMETERS: words.filter(Boolean).join(' ') }
}
