// What the lock files of all package managers have in common.

/** One package as a lock file pins it. */
export interface LockedPackage {
  name: string
  version?: string
  /** What tells its files from those of any other: a checksum, or where it is from. A folder of the project has none. */
  source?: string
  /** The keys of its dependencies, by the names under which it loads them. */
  dependencies: Map<string, string | undefined>
}

export interface LockFile {
  /** By key. */
  packages: Map<string, LockedPackage>
  /** Whether it covers the package in this folder. Folders are from the lock file's, with forward slashes. */
  covers(folder: string): boolean
  /** The key of one of that package's dependencies. `range` is what its manifest asks for, if it does. */
  keyOf(folder: string, name: string, range: string | undefined): string | undefined
  /** Whether the dependency was locked for this range, and so the manifest has not moved on. */
  isCurrent(folder: string, name: string, range: string): boolean
}

export function textOr(value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined
}

/** Splits `name@rest`, where the name may have a scope. */
export function splitAtVersion(text: string): [name: string, rest: string] {
  const at = text.indexOf('@', 1)
  return at < 0 ? [text, ''] : [text.slice(0, at), text.slice(at + 1)]
}
