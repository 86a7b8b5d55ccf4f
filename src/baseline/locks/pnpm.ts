// pnpm-lock.yaml, in the formats 5, 6 and 9. A key is a package's name and version, with its peers and its patch.
import { dependenciesOf, type Manifest, objectOr } from '../../runtime/manifests.js'
import { parseYaml } from '../yaml.js'
import { type LockedPackage, type LockFile, splitAtVersion, textOr } from './format.js'

export function pnpmLock(text: string): LockFile {
  const lock = parseYaml(text)
  if (lock.lockfileVersion === undefined) throw new SyntaxError('no lockfileVersion')
  const importers = objectOr(lock.importers ?? { '.': lock })
  const details = objectOr(lock.packages)
  const snapshots = objectOr(lock.snapshots ?? details)
  const keyFor = (name: string, reference: unknown): string | undefined =>
    [`${name}@${reference}`, `/${name}@${reference}`, `/${name}/${reference}`, String(reference)].find(
      (key) => Object.hasOwn(snapshots, key),
    )
  const packageAt = (key: string): LockedPackage => {
    const plain = key.replace(/\(.*/, '')
    const entry = objectOr(details[key] ?? details[plain])
    const { integrity, directory } = objectOr(entry.resolution)
    const [name, version] =
      /^\/(.+)\/(\d[^/_]*)(?:_.*)?$/.exec(plain)?.slice(1) ?? splitAtVersion(plain.replace(/^\//, ''))
    const { dependencies, optionalDependencies } = objectOr(snapshots[key])
    const references = Object.entries({ ...objectOr(dependencies), ...objectOr(optionalDependencies) })
    return {
      name: textOr(entry.name) ?? name,
      ...(directory === undefined && {
        version: textOr(entry.version) ?? version,
        source: `${key} ${integrity}`,
      }),
      dependencies: new Map(references.map(([each, reference]) => [each, keyFor(each, reference)])),
    }
  }
  const asked = (folder: string, name: string): Manifest => {
    const importer = objectOr(importers[folder])
    const entry = dependenciesOf(importer)[name]
    return typeof entry === 'string'
      ? { version: entry, specifier: objectOr(importer.specifiers)[name] }
      : objectOr(entry)
  }
  return {
    packages: new Map(Object.keys(snapshots).map((key) => [key, packageAt(key)])),
    covers: (folder) => Object.hasOwn(importers, folder),
    keyOf: (folder, name) => keyFor(name, asked(folder, name).version),
    isCurrent: (folder, name, range) => asked(folder, name).specifier === range,
  }
}
