import { shellWord } from '../runtime/shell.js'
import { findRevision, git } from './git.js'

/** How to get a ref that a clone lacks. Nothing where there is no remote to get it from. */
export async function fetchAdvice(ref: string, cwd: string): Promise<string | undefined> {
  const ask = (...args: string[]): Promise<string> => git(cwd, args).catch(() => '')
  const remotes = (await ask('remote')).split('\n').filter(Boolean)
  const [, start, steps] = /^(.*?)((?:[~^]\d*)*)$/s.exec(ref) as RegExpExecArray
  const named = remotes.find((name) => start.startsWith(`${name}/`))
  const remote = named ?? remotes.find((name) => name === 'origin') ?? remotes[0]
  if (remote === undefined || !/^[\w@][^\s:*?[\\{]*$/.test(start)) return undefined
  const back = [...steps.matchAll(/([~^])(\d*)/g)].reduce(
    (sum, [, sign, count]) => sum + (sign === '~' ? Number(count || 1) : 1),
    0,
  )
  const shallow = (await ask('rev-parse', '--is-shallow-repository')) === 'true'
  const fetch = (...words: string[]): string => ['git', 'fetch', ...words.map(shellWord)].join(' ')
  const known = await findRevision(start, cwd)
  if (known !== undefined) {
    // The remote knows the commit at which the history ends, although it may not know ours.
    const end = (await ask('rev-list', '--max-parents=0', known.commit)).split('\n')[0]
    return shallow ? fetch('--deepen', String(back), remote, end) : undefined
  }
  const depth = shallow && back > 0 ? ['--depth', String(back + 1)] : []
  if (/^([\da-f]{40}|[\da-f]{64})$/.test(start)) return fetch(...depth, remote, start)
  // A short id cannot be asked for.
  if (/^[\da-f]{7,}$/.test(start))
    return fetch(...(shallow ? ['--unshallow'] : []), remote, `+refs/heads/*:refs/remotes/${remote}/*`)
  if (named !== undefined)
    return fetch(...depth, remote, `${start.slice(named.length + 1)}:refs/remotes/${start}`)
  // A name that looks like a version may be a tag or a branch. This form takes either.
  return fetch(...depth, remote, `${start}:${/^v?\d+\.\d/.test(start) ? `refs/tags/${start}` : start}`)
}
