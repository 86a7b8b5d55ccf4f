// The commands that get what a clone lacks. perfrec prints them, and never runs one.
import { shellWord } from '../../runtime/shell.js'
import type { Repository } from './repository.js'

/** How to get a ref. `known` gives the commit of a name that the clone has. There is no way without a remote. */
export async function fetchAdvice(
  ref: string,
  repository: Repository,
  known: (name: string) => Promise<string | undefined>,
  withHistory: boolean,
): Promise<string | undefined> {
  const [, start, steps] = /^(.*?)((?:[~^]\d*)*)$/s.exec(ref) as RegExpExecArray
  const remote = await remoteFor(start, repository)
  if (remote === undefined || !/^[\w@][^\s:*?[\\{]*$/.test(start)) return undefined
  const back = [...steps.matchAll(/([~^])(\d*)/g)].reduce(
    (sum, [, sign, count]) => sum + (sign === '~' ? Number(count || 1) : 1),
    0,
  )
  const shallow = await isShallow(repository)
  const all = shallow ? ['--unshallow'] : []
  const commit = await known(start)
  if (commit !== undefined) {
    if (!shallow) return undefined
    // The remote knows the commit at which the history ends, although it may not know ours.
    const [end] = (await repository.run(['rev-list', '--max-parents=0', commit])).split('\n')
    return fetchCommand([...(withHistory ? all : ['--deepen', String(back)]), remote, end])
  }
  const depth = withHistory ? all : shallow ? ['--depth', String(back + 1)] : []
  if (/^([\da-f]{40}|[\da-f]{64})$/.test(start)) return fetchCommand([...depth, remote, start])
  // A short id cannot be asked for.
  if (/^[\da-f]{7,}$/.test(start))
    return fetchCommand([...all, remote, `+refs/heads/*:refs/remotes/${remote}/*`])
  if (start.startsWith(`${remote}/`))
    return fetchCommand([...depth, remote, `${start.slice(remote.length + 1)}:refs/remotes/${start}`])
  // A name that looks like a version may be a tag or a branch. This form takes either.
  return fetchCommand([
    ...depth,
    remote,
    `${start}:${/^v?\d+\.\d/.test(start) ? `refs/tags/${start}` : start}`,
  ])
}

/** How to get the history that a shallow clone lacks behind `ends`, the commits at which it stops. */
export async function historyAdvice(ref: string, ends: string[], repository: Repository): Promise<string> {
  return fetchCommand(['--unshallow', (await remoteFor(ref, repository)) ?? 'origin', ...ends])
}

/** How to get a submodule's commit. `folder` is the submodule's, from where the user is. */
export async function submoduleAdvice(
  commit: string,
  folder: string,
  submodule: Repository,
): Promise<string> {
  const depth = (await isShallow(submodule)) ? ['--depth', '1'] : []
  return fetchCommand([...depth, (await remoteFor('', submodule)) ?? 'origin', commit], ['-C', folder])
}

async function isShallow(repository: Repository): Promise<boolean> {
  return (await repository.run(['rev-parse', '--is-shallow-repository'])) === 'true'
}

async function remoteFor(ref: string, repository: Repository): Promise<string | undefined> {
  const remotes = (await repository.run(['remote'])).split('\n').filter(Boolean)
  return (
    remotes.find((name) => ref.startsWith(`${name}/`)) ??
    remotes.find((name) => name === 'origin') ??
    remotes[0]
  )
}

function fetchCommand(words: string[], place: string[] = []): string {
  return ['git', ...place, 'fetch', ...words].map(shellWord).join(' ')
}
