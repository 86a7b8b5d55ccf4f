// package-lock.json and npm-shrinkwrap.json. A key is the package's folder, and dependencies are where Node finds them.
import { posix } from 'node:path'
import { dependenciesOf, type Manifest, objectOr } from '../../runtime/manifests.js'
import { type LockedPackage, type LockFile, textOr } from './format.js'

export function npmLock(text: string): LockFile {
  const lock = objectOr(JSON.parse(text))
  if (lock.lockfileVersion === undefined) throw new SyntaxError('no lockfileVersion')
  const isNested = lock.packages === undefined
  const entries = isNested ? Object.fromEntries(flattened(lock, '')) : objectOr(lock.packages)
  const locate = (from: string, name: string): string | undefined => {
    for (let folder = from; ; folder = posix.dirname(folder)) {
      const path = posix.join(folder, 'node_modules', name)
      if (Object.hasOwn(entries, path)) return path
      if (folder === posix.dirname(folder)) return undefined
    }
  }
  const entryAt = (folder: string): Manifest => objectOr(entries[folder === '.' ? '' : folder])
  const packageAt = (path: string): LockedPackage => {
    const { link, resolved, integrity, version } = entryAt(path)
    const folder = link ? String(resolved) : path
    const names = Object.keys(dependenciesOf(entryAt(folder)))
    return {
      name: path.replace(/^.*node_modules\//, ''),
      // The same file may have been fetched from another mirror, so its address comes last.
      ...(!link && { version: textOr(version), source: String(integrity ?? resolved ?? version) }),
      dependencies: new Map(names.map((name) => [name, locate(folder, name)])),
    }
  }
  const paths = Object.keys(entries).filter((path) => path.includes('node_modules/'))
  return {
    packages: new Map(paths.map((path) => [path, packageAt(path)])),
    covers: (folder) => folder === '.' || Object.hasOwn(entries, folder),
    keyOf: locate,
    isCurrent: (folder, name, range) => isNested || dependenciesOf(entryAt(folder))[name] === range,
  }
}

/** The entries of the first format, which nests them as node_modules does. */
function flattened({ dependencies }: Manifest, folder: string): [string, Manifest][] {
  return Object.entries(objectOr(dependencies)).flatMap(([name, value]): [string, Manifest][] => {
    const [path, entry] = [posix.join(folder, 'node_modules', name), objectOr(value)]
    return [[path, { ...entry, dependencies: entry.requires }], ...flattened(entry, path)]
  })
}
