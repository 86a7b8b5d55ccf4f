// bun.lock. A key is a package's name, after the names of those that it is nested in.
import { dependenciesOf, type Manifest, objectOr } from '../../runtime/manifests.js'
import { parseYaml } from '../yaml.js'
import { type LockedPackage, type LockFile, splitAtVersion } from './format.js'

export function bunLock(text: string): LockFile {
  // It is JSON with trailing commas, which YAML allows.
  const lock = parseYaml(text)
  if (lock.workspaces === undefined) throw new SyntaxError('no workspaces')
  const entries = objectOr(lock.packages)
  const workspace = (folder: string): Manifest =>
    objectOr(objectOr(lock.workspaces)[folder === '.' ? '' : folder])
  const locate = (from: string, name: string): string | undefined => {
    const outer: string[] = from.match(/(@[^/]+\/)?[^/]+/g) ?? []
    const keys = Array.from({ length: outer.length + 1 }, (_, i) => [...outer.slice(0, i), name].join('/'))
    return keys.findLast((key) => Object.hasOwn(entries, key))
  }
  const packageAt = (key: string): LockedPackage => {
    const fields = [entries[key]].flat()
    const [name, version] = splitAtVersion(String(fields[0]))
    const names = Object.keys(dependenciesOf(objectOr(fields.find((field) => typeof field === 'object'))))
    const checksum = fields.slice(2).findLast((field) => typeof field === 'string')
    return {
      name,
      ...(!/^(workspace|link|file|root):/.test(version) && { version, source: `${fields[0]} ${checksum}` }),
      dependencies: new Map(names.map((each) => [each, locate(key, each)])),
    }
  }
  return {
    packages: new Map(Object.keys(entries).map((key) => [key, packageAt(key)])),
    covers: (folder) => folder === '.' || Object.keys(workspace(folder)).length > 0,
    keyOf: (folder, name) => locate(folder === '.' ? '' : String(workspace(folder).name), name),
    isCurrent: (folder, name, range) => dependenciesOf(workspace(folder))[name] === range,
  }
}
