// Whether one lock file gives every package of another the same version and the same dependencies.
import { posix } from 'node:path'
import { dependenciesOf, objectOr, parseObject } from '../runtime/manifests.js'

/**
 * True where the packages of `head` can stand in for those of `base`: it may add some, but changes none.
 * `own` names the packages that do not count. A file that is not understood has to be the same.
 */
export function lockCovers(name: string, head: string, base: string, own: Set<string>): boolean {
  if (head === base) return true
  if (name.endsWith('.json')) return npmLockCovers(head, base, own)
  if (name !== 'yarn.lock' && name !== 'pnpm-lock.yaml') return false
  const [known, needed] = [new Set(statements(head, own)), statements(base, own)]
  return needed.every((statement) => known.has(statement))
}

/** npm moves packages about as others are added, so this follows each dependency to where Node would find it. */
function npmLockCovers(headText: string, baseText: string, own: Set<string>): boolean {
  const [head, base] = [headText, baseText].map((text) => objectOr(parseObject(text).packages))
  const importers = Object.keys(base).filter((path) => !path.includes('node_modules/'))
  const pairs = new Map(importers.map((path) => [`${path}\n${path}`, [path, path]]))
  for (const [inHead, inBase] of pairs.values()) {
    for (const name of Object.keys(dependenciesOf(objectOr(base[inBase])))) {
      const [found, wanted] = [locate(head, inHead, name), locate(base, inBase, name)]
      if (wanted === undefined || name === 'perfrec') continue
      if (found === undefined) return false
      const [ours, theirs] = [objectOr(head[found]), objectOr(base[wanted])]
      if (own.has(name) && ours.link && theirs.link) continue
      // The same file may have been fetched from another mirror.
      const source = ours.integrity && theirs.integrity ? 'integrity' : 'resolved'
      if (['name', 'version', source].some((key) => ours[key] !== theirs[key])) return false
      pairs.set(`${found}\n${wanted}`, [found, wanted])
    }
  }
  return importers.length > 0
}

function locate(packages: Record<string, unknown>, from: string, name: string): string | undefined {
  for (let folder = from || '.'; ; folder = posix.dirname(folder)) {
    const path = posix.join(folder, 'node_modules', name)
    if (Object.hasOwn(packages, path)) return path
    if (folder === posix.dirname(folder)) return undefined
  }
}

/** Fields that change as other packages come and go, or that only repeat a manifest. */
const NOISE = /^(specifiers?|optional|dev|__metadata|lockfileVersion|time)$/

/** Each line of an indented file, with the lines that it stands under. */
function statements(text: string, own: Set<string>): string[] {
  const found: string[] = []
  const open: { indent: number; paths: string[] }[] = [{ indent: -1, paths: [''] }]
  for (const line of text.split('\n')) {
    const content = line
      .trim()
      .replace(/["']/g, '')
      .replace(/: \{\}$/, ':')
    if (content === '' || content.startsWith('#')) continue
    const indent = line.search(/\S/)
    while (open[open.length - 1].indent >= indent) open.pop()
    const key = content.split(/:? /)[0].replace(/:$/, '')
    const isOwn = /^\/?perfrec(@|$)/.test(key) || (own.has(key) && indent > 0)
    // Yarn gives one entry all the ranges that it satisfies. Those of a workspace follow its version.
    const ranges = indent === 0 ? content.replace(/:$/, '').split(', ') : [content]
    const kept = ranges.find((range) => /@workspace:[^*^~\d]/.test(range))
    const labels = isOwn || NOISE.test(key) ? [] : kept === undefined ? ranges : [kept]
    const paths = open[open.length - 1].paths.flatMap((path) => labels.map((label) => `${path}\n${label}`))
    open.push({ indent, paths })
    // A heading alone says nothing, and may have held only what does not count.
    if (!content.endsWith(':') || line.endsWith('{}')) found.push(...paths)
  }
  return found
}

/** What a lock file says of one package, its versions among that. `place` is its folder, from the lock file's. */
export type LockedEntries = (name: string, place: string) => string[]

export function lockedEntries(lock: string, text: string): LockedEntries {
  if (lock.endsWith('.json')) {
    const packages = objectOr(parseObject(text).packages)
    return (_, place) => {
      const { version } = objectOr(packages[place])
      return typeof version === 'string' ? [version] : []
    }
  }
  const entries = text.split('\n\n').map((entry) => entry.replace(/^[\s"'/]+/, ''))
  return (name) => entries.filter((entry) => entry.startsWith(`${name}@`))
}
