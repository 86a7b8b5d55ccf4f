import { existsSync } from 'node:fs'
import { delimiter, isAbsolute, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { enteredAt, foldersUp, rebasePath } from '../runtime/paths.js'
import { SIDE_VARIABLE } from '../runtime/run-variables.js'
import { withoutGitPlaces } from './git/repository.js'
import type { Trees } from './trees.js'

/** Variables by which tools find the project. Those of the first kind hold lists. */
const PATH_LISTS = ['PATH', 'NODE_PATH']
const PATHS = [
  'INIT_CWD',
  'PROJECT_CWD',
  'TSX_TSCONFIG_PATH',
  'PNPM_SCRIPT_SRC_DIR',
  'npm_config_local_prefix',
  'npm_package_json',
]

/** A copy of a run's variables. Windows spells `PATH` in any case, and a copy of its variables no longer ignores that. */
export function ownEnvironment(variables: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const entries = Object.entries(variables)
  const isPath = ([name]: [string, unknown]): boolean => name.toUpperCase() === 'PATH'
  return {
    ...Object.fromEntries(entries.filter((entry) => !isPath(entry))),
    PATH: variables.PATH ?? entries.find(isPath)?.[1],
  }
}

/** A run's variables, with what they say of the head said of the base. */
export function baseEnvironment({ head, base }: Trees, variables: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const env: NodeJS.ProcessEnv = {
    ...withoutGitPlaces(ownEnvironment(variables)),
    PWD: base.cwd,
    [SIDE_VARIABLE]: 'base',
  }
  const move = (path: string): string =>
    isAbsolute(path) ? (rebasePath(enteredAt(path, head.root), head.root, base.root) ?? path) : path
  for (const name of PATH_LISTS) env[name] &&= env[name].split(delimiter).map(move).join(delimiter)
  for (const name of PATHS) env[name] &&= move(env[name])
  env.NODE_OPTIONS &&= env.NODE_OPTIONS.replace(PLUG_AND_PLAY, '').trim()
  // Our files load the head's Plug'n'Play too, and Yarn refuses a file of its shared cache that both claim.
  if (plugAndPlayRoot(head.cwd) !== undefined && head !== base) env.YARN_ENABLE_GLOBAL_CACHE = 'false'
  return env
}

/** The flags that Yarn adds to NODE_OPTIONS. */
const PLUG_AND_PLAY = /--(?:require|(?:experimental-)?loader)[ =](?:"[^"]*\.pnp\.[\w.]+"|\S*\.pnp\.[\w.]+)/g

/** The folder with Yarn's Plug'n'Play files, for a project that has no node_modules. */
function plugAndPlayRoot(cwd: string): string | undefined {
  return foldersUp(cwd).find((folder) => existsSync(join(folder, '.pnp.cjs')))
}

/** Lets Node find the packages of a Plug'n'Play project, as `yarn node` does. */
export function withPlugAndPlay(env: NodeJS.ProcessEnv, cwd: string): NodeJS.ProcessEnv {
  const root = plugAndPlayRoot(cwd)
  if (root === undefined || env.NODE_OPTIONS?.includes('.pnp.cjs')) return env
  const loader = join(root, '.pnp.loader.mjs')
  const flags = [
    `--require ${JSON.stringify(join(root, '.pnp.cjs'))}`,
    existsSync(loader) && `--experimental-loader ${pathToFileURL(loader)}`,
    env.NODE_OPTIONS,
  ]
  return { ...env, NODE_OPTIONS: flags.filter(Boolean).join(' ') }
}
