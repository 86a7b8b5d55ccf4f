import { mkdirSync, realpathSync, statSync } from 'node:fs'
import { basename, delimiter, dirname, join, resolve } from 'node:path'
import { gitCommit } from '../../ftdc/git-commit.js'
import { InputError } from '../../ftdc/input-error.js'
import { ProcessGroup } from '../process-group.js'
import type { Limits, Side } from '../side.js'
import { checkOut, findRevision, type Revision } from './git.js'
import { borrowedWorkspace, moved, redirectLinks } from './links.js'
import { firstDifference } from './manifests.js'
import { PackageMirror } from './packages.js'

export interface BaselineOptions extends Limits {
  /** A shell command that installs and builds. */
  setup?: string
  onNotice(message: string, output?: string): void
}

type Tree = Pick<Side, 'cwd' | 'env' | 'git'>

/** Makes a git ref or a folder ready to run. A name that could be either is the ref. */
export async function prepareBaseline(against: string, cwd: string, options: BaselineOptions): Promise<Tree> {
  const revision = await findRevision(against, cwd)
  const tree =
    revision === undefined ? fromFolder(against, cwd) : await fromRevision(against, revision, options)
  if (options.setup !== undefined) await setUp(tree, options.setup, options)
  const borrowed = revision === undefined ? borrowedWorkspace(tree.cwd) : undefined
  if (borrowed !== undefined) {
    throw new InputError(
      `${against} would load "${borrowed}" from the tree around it; install its own packages, as with --setup "npm ci"`,
    )
  }
  return tree
}

async function setUp(tree: Tree, command: string, options: BaselineOptions): Promise<void> {
  options.onNotice(`setting up the baseline: ${command}`)
  const env = { ...tree.env, PATH: join(tree.cwd, 'node_modules/.bin') + delimiter + tree.env.PATH }
  const group = new ProcessGroup(command, [], {
    cwd: tree.cwd,
    env,
    shell: true,
    signal: options.signal,
  })
  const problem = await group.ended
  options.signal.throwIfAborted()
  if (problem === undefined) return
  options.onNotice('the set-up printed:', group.output)
  throw new InputError(`the set-up command "${command}" ${problem}`)
}

function fromFolder(against: string, cwd: string): Tree {
  const folder = resolve(cwd, against)
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new InputError(
      `"${against}" is neither a git ref here nor a folder; a shallow clone needs "git fetch origin ${against}" first`,
    )
  }
  return { cwd: realpathSync(folder), env: { ...process.env, PWD: folder }, git: gitCommit(folder) }
}

async function fromRevision(
  ref: string,
  { root, prefix, commit }: Revision,
  options: BaselineOptions,
): Promise<Tree> {
  options.onNotice(`checking out ${ref} (${commit.slice(0, 10)})`)
  // Outside the repository, so that Node's search for packages cannot climb into the head.
  const base = join(options.scratch, 'base', basename(root))
  const files = await checkOut(root, commit, base, join(options.scratch, 'index'))
  redirectLinks(files, root, base)
  const cwd = resolve(base, prefix)
  mkdirSync(cwd, { recursive: true })
  const manifests = files.filter(
    (file) => basename(file) === 'package.json' && !file.includes('node_modules/'),
  )
  const folders = [...new Set(['.', prefix.replace(/\/$/, '') || '.', ...manifests.map(dirname)])]
  const difference = firstDifference(root, base, folders)
  if (difference === undefined) {
    const mirror = new PackageMirror(root, base, options.setup !== undefined)
    mirror.addAncestors()
    for (const folder of folders) mirror.addFolder(folder)
    for (const folder of folders) mirror.relinkLocal(folder)
  } else if (options.setup === undefined) {
    throw new InputError(
      `${difference} differs in ${ref}, so it needs packages of its own; install them with --setup "npm ci"`,
    )
  }
  const intoBase = (paths: string | undefined): string | undefined =>
    paths
      ?.split(delimiter)
      .map((path) => moved(resolve(path), root, base) ?? path)
      .join(delimiter)
  const env = {
    ...process.env,
    PWD: cwd,
    PATH: intoBase(process.env.PATH),
    NODE_PATH: intoBase(process.env.NODE_PATH || undefined),
  }
  return { cwd, env, git: { commit } }
}
