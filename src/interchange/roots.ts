// Paths that begin differently and mean the same: two checkouts, or a Go module before and after a rename.
import { groupBy } from './groups.js'

/** How many trailing parts of two paths are compared. */
const DEEPEST = 32

/** The beginning of some paths, and what stands in its place in others. */
export interface Move {
  from: string
  to: string
}

/**
 * The change of root that turns the most of `paths` into `known` ones. There is none where a path is known as
 * it is, or where no two end alike.
 */
export function findMove(paths: Set<string>, known: Set<string>): Move | undefined {
  if ([...paths].some((path) => known.has(path))) return undefined
  const byEnding = new Map([...known].flatMap((path) => endingsOf(path).map((ending) => [ending, path])))
  const votes = [...paths].flatMap((path) => {
    const ending = endingsOf(path).findLast((each) => byEnding.has(each))
    if (ending === undefined) return []
    const [from, to] = [path, byEnding.get(ending) as string].map((each) => each.slice(0, -ending.length))
    return [{ from, to, depth: ending.split('/').length }]
  })
  const candidates = [...groupBy(votes, ({ from, to }) => `${from}\0${to}`).values()]
  return candidates.sort((a, b) => b.length - a.length || b[0].depth - a[0].depth)[0]?.[0]
}

export function moved(path: string, { from, to }: Move): string {
  if (`${path}/` === from && to !== '') return to.slice(0, -1)
  return path.startsWith(from) ? to + path.slice(from.length) : path
}

/** "a/b/c" has "c", "b/c" and "a/b/c". */
function endingsOf(path: string): string[] {
  const parts = path.split('/').slice(-DEEPEST)
  return parts.map((_, i) => parts.slice(-1 - i).join('/')).filter(Boolean)
}

export function withoutCommonFolder(paths: string[]): string[] {
  const all = paths.map((path) => path.split('/'))
  let common = 0
  while (all.every((parts) => common < parts.length - 1 && parts[common] === all[0][common])) common++
  return all.map((parts) => parts.slice(common).join('/'))
}
