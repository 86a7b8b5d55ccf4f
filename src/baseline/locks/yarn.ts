// yarn.lock, of Yarn 1 and of later ones. A key is `name@range`, so only the manifests tell which entry a package gets.
import { posix } from 'node:path'
import { groupBy } from '../../interchange/groups.js'
import { localPath, type Manifest, objectOr } from '../../runtime/manifests.js'
import { parseYaml } from '../yaml.js'
import { type LockedPackage, type LockFile, splitAtVersion, textOr } from './format.js'

/** A range that names a folder, and no tarball. */
const FOLDER = /^(workspace|link|portal|file):(?!.*\.(tgz|tar|tar\.gz)\b)/

export function yarnLock(text: string): LockFile {
  const { __metadata, ...entries } = parseYaml(/^__metadata:/m.test(text) ? text : classicAsYaml(text))
  // Later Yarns add where a relative path is from.
  const keysIn = (heading: string): string[] => heading.split(', ').map((key) => key.replace(/::.*/, ''))
  const keys = new Set(Object.keys(entries).flatMap(keysIn))
  const exactKey = (name: string, range: unknown): string | undefined =>
    [`${name}@${range}`, `${name}@npm:${range}`].find((key) => keys.has(key))
  const keyFor = (name: string, range: unknown): string => exactKey(name, range) ?? name
  // Yarn 1 rewrites a workspace's path as one from the lock file.
  const keyFrom = (folder: string, name: string, range: string): string | undefined => {
    const path = localPath(range)
    const moved =
      path === undefined ? [] : ['file:./', 'file:'].map((lead) => lead + posix.join(folder, path))
    return [...moved, range].map((each) => exactKey(name, each)).find(Boolean)
  }
  const packageAt = (key: string, entry: Manifest): LockedPackage => {
    const [name, range] = splitAtVersion(key)
    const ranges = Object.entries({
      ...objectOr(entry.dependencies),
      ...objectOr(entry.optionalDependencies),
    })
    const source = `${entry.resolution ?? entry.version} ${entry.checksum ?? entry.integrity ?? entry.resolved}`
    const isFolder = FOLDER.test(splitAtVersion(textOr(entry.resolution) ?? '')[1] || range)
    return {
      name,
      ...(!isFolder && { version: textOr(entry.version), source }),
      dependencies: new Map(ranges.map(([each, wanted]) => [each, keyFor(each, wanted)])),
    }
  }
  const packages = new Map(
    Object.entries(entries).flatMap(([heading, entry]) =>
      keysIn(heading).map((key) => [key, packageAt(key, objectOr(entry))] as const),
    ),
  )
  for (const [name, all] of groupBy([...packages.values()], (each) => each.name))
    packages.set(name, anyOf(name, all))
  return {
    packages,
    covers: () => true,
    keyOf: (folder, name, range) =>
      range === undefined ? undefined : (keyFrom(folder, name, range) ?? name),
    isCurrent: (folder, name, range) => keyFrom(folder, name, range) !== undefined,
  }
}

/** Stands for a dependency whose range has no entry, since a resolution or a catalog replaced it. */
function anyOf(name: string, all: LockedPackage[]): LockedPackage {
  const distinct = (key: 'version' | 'source'): string[] =>
    [...new Set(all.flatMap((each) => each[key] ?? []))].sort()
  const versions = distinct('version')
  return {
    name,
    version: versions.length === 1 ? versions[0] : undefined,
    source: distinct('source').join() || undefined,
    dependencies: new Map(all.flatMap(({ dependencies }) => [...dependencies])),
  }
}

/** Yarn 1 indents like YAML, but has no colon before a value, and quotes each key of a heading by itself. */
function classicAsYaml(text: string): string {
  const quoted = (word: string): string => JSON.stringify(word.replaceAll('"', ''))
  return text.replace(/^( *)([^\s#].*?) *$/gm, (_, indent: string, content: string) => {
    if (content.endsWith(':')) return `${indent}? ${quoted(content.slice(0, -1))}\n${indent}:`
    const [, key, value] = /^("[^"]*"|\S+) +(.*)/.exec(content) ?? []
    if (indent === '' || key === undefined) throw new SyntaxError(`no entry: ${content}`)
    return `${indent}${quoted(key)}: ${quoted(value)}`
  })
}
