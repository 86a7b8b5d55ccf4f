// Runs git. Where it fails, the error has git's own words.
import { execFile } from 'node:child_process'
import { existsSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { codeOf, messageOf } from '../../runtime/errors.js'
import { InputError } from '../../runtime/input-error.js'
import { foldersUp, realPath } from '../../runtime/paths.js'

/** Git sets these for its hooks. They hold only in the hook's first folder, and for the user's own tree. */
const GIT_PLACES = [
  'GIT_DIR',
  'GIT_WORK_TREE',
  'GIT_INDEX_FILE',
  'GIT_COMMON_DIR',
  'GIT_OBJECT_DIRECTORY',
  'GIT_PREFIX',
]

/** Git may repeat a complaint for each file. An error keeps so many lines from its start, and from its end. */
const KEPT_LINES = 5

export class GitError extends InputError {
  /** Git's exit code. There is none where it could not be started. */
  readonly status: number | undefined

  constructor(cause: unknown, stderr: string) {
    super(messageFor(cause, stderr), { cause })
    const { code } = cause as { code?: unknown }
    this.status = typeof code === 'number' ? code : undefined
  }
}

export class Repository {
  /** The top folder of its working tree. */
  readonly root: string
  readonly env: NodeJS.ProcessEnv

  /** The repository that `cwd` is in, or why git gives none. */
  static async around(cwd: string, variables: NodeJS.ProcessEnv): Promise<Repository | GitError> {
    const plain = withoutGitPlaces(variables)
    const open = async (env: NodeJS.ProcessEnv): Promise<Repository> => {
      const ask = (flag: string): Promise<string> => new Repository(cwd, env).run(['rev-parse', flag])
      const root = realPath(resolve(await ask('--show-toplevel')))
      return env === plain
        ? new Repository(root, plain)
        : new Repository(root, { ...plain, GIT_DIR: await ask('--absolute-git-dir'), GIT_WORK_TREE: root })
    }
    // With GIT_DIR alone, as in a linked worktree's hook, git takes any folder for the top one.
    const found = open(variables.GIT_WORK_TREE ? variables : plain)
    return found.catch((error) => open(variables.GIT_WORK_TREE ? plain : variables).catch(() => error))
  }

  constructor(root: string, env: NodeJS.ProcessEnv) {
    this.root = root
    this.env = env
  }

  /** The same repository, with more variables for git. */
  with(env: NodeJS.ProcessEnv): Repository {
    return new Repository(this.root, { ...this.env, ...env })
  }

  /** What git prints, without the last line break. It throws a `GitError`. */
  run(args: string[], input = ''): Promise<string> {
    const options = { cwd: this.root, env: this.env, maxBuffer: 2 ** 30, windowsHide: true }
    return new Promise((done, fail) => {
      const child = execFile('git', args, options, (error, stdout, stderr) =>
        error ? fail(new GitError(error, stderr)) : done(stdout.replace(/\n$/, '')),
      )
      child.stdin?.on('error', () => {}).end(input)
    })
  }

  /** Like `run`, for a question that git answers with exit code 1 where there is nothing. */
  ask(args: string[]): Promise<string | undefined> {
    return this.run(args).catch((error: GitError) => (error.status === 1 ? undefined : Promise.reject(error)))
  }

  /** The entries that a command prints with `-z`. */
  async list([command, ...args]: string[]): Promise<string[]> {
    return (await this.run([command, '-z', ...args])).split('\0').filter(Boolean)
  }

  /** The place of one of git's own files, which a linked worktree may share. */
  async pathOf(name: string): Promise<string> {
    return resolve(this.root, await this.run(['rev-parse', '--git-path', name]))
  }
}

/** Whether a folder is in a repository by its files, whatever git makes of them. */
export function looksLikeClone(cwd: string): boolean {
  return foldersUp(cwd).some((folder) => existsSync(join(folder, '.git')))
}

export function withoutGitPlaces(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(env).filter(([name]) => !GIT_PLACES.includes(name)))
}

function messageFor(cause: unknown, stderr: string): string {
  if (codeOf(cause) === 'ENOENT') return 'git is not installed, or not on PATH'
  const lines = [...new Set(stderr.split(/[\r\n]+/).map((line) => line.trim()))].filter(Boolean)
  if (lines.length > 2 * KEPT_LINES) lines.splice(KEPT_LINES, lines.length - 2 * KEPT_LINES, '...')
  return `git says: ${lines.join(' ') || messageOf(cause)}`
}
