import { readFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { isGranted } from './permissions.js'

/**
 * The commit checked out at `folder` or above it. It reads git's files where it can: starting git would cost a short
 * test more than all its recording, and needs git to be installed.
 */
export function gitCommit(folder: string): { commit: string; branch?: string } | undefined {
  const dotGit = join(folder, '.git')
  const linked = read(dotGit)?.match(/^gitdir: (.+)/)?.[1]
  const gitDir = linked === undefined ? dotGit : resolve(folder, linked)
  const head = read(join(gitDir, 'HEAD'))
  if (head === undefined) return dirname(folder) === folder ? undefined : gitCommit(dirname(folder))
  const ref = head.match(/^ref: (.+)/)?.[1]
  // The refs are then in the binary files of a reftable.
  if (ref === 'refs/heads/.invalid') return askGit(gitDir)
  const commit =
    ref === undefined ? head : lookUp(resolve(gitDir, read(join(gitDir, 'commondir')) ?? '.'), ref)
  if (commit === undefined || !/^[0-9a-f]{40,64}$/.test(commit)) return undefined
  return ref === undefined ? { commit } : { commit, branch: ref.replace(/^refs\/heads\//, '') }
}

function askGit(gitDir: string): ReturnType<typeof gitCommit> {
  if (!isGranted({ name: 'run' })) return undefined
  const args = ['--git-dir', gitDir, 'rev-parse', 'HEAD', '--symbolic-full-name', 'HEAD']
  const { status, stdout } = process
    .getBuiltinModule('node:child_process')
    .spawnSync('git', args, { encoding: 'utf8', windowsHide: true })
  if (status !== 0) return undefined
  const [commit, ref] = stdout.split('\n')
  return ref.startsWith('refs/heads/') ? { commit, branch: ref.slice('refs/heads/'.length) } : { commit }
}

function lookUp(gitDir: string, ref: string): string | undefined {
  const packed = (): string[] => read(join(gitDir, 'packed-refs'))?.split('\n') ?? []
  return (
    read(join(gitDir, ref)) ??
    packed()
      .find((line) => line.endsWith(` ${ref}`))
      ?.split(' ')[0]
  )
}

function read(path: string): string | undefined {
  try {
    return isGranted({ name: 'read', path }) ? readFileSync(path, 'utf8').trim() : undefined
  } catch {
    return undefined
  }
}
