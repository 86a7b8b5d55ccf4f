import { createHash } from 'node:crypto'
import { closeSync, existsSync, openSync, readSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { foldersUp } from '../runtime/paths.js'

export const SCRIPT = /\.[cm]?[jt]sx?$/
export const TARBALL = /\.(tgz|tar(\.gz)?)$/

const PIECE: Buffer = Buffer.allocUnsafe(2 ** 18)

/** Whether two files have the same bytes, or are both missing. */
export function sameContent(one: string, other: string): boolean {
  const [a, b] = [one, other].map((path) => {
    try {
      const stats = statSync(path)
      return stats.isFile() ? stats.size : undefined
    } catch {
      return undefined
    }
  })
  return a === b && (a === undefined || digestOf(one) === digestOf(other))
}

/** It reads in pieces, since a file of data may be of any size. There is none for a file that may not be read. */
export function digestOf(path: string): string | undefined {
  const hash = createHash('sha1')
  let file: number | undefined
  try {
    file = openSync(path, 'r')
    for (let size = readSync(file, PIECE); size > 0; size = readSync(file, PIECE))
      hash.update(PIECE.subarray(0, size))
    return hash.digest('hex')
  } catch {
    return undefined
  } finally {
    if (file !== undefined) closeSync(file)
  }
}

/** Whether a copy that was given its original's time still has that, to the millisecond, and its content. */
export function isUntouchedCopy(copy: string, original: string): boolean {
  const [a, b] = [copy, original].map((path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? NaN)
  return Math.abs(a - b) < 2 && sameContent(copy, original)
}

/** Whether a path leads into installed packages, or into what a package manager keeps beside them. */
export function isInstalled(path: string): boolean {
  return /(^|[\\/])(node_modules([\\/]|$)|\.yarn([\\/]|$)|\.pnp\.)/.test(path)
}

/** Whether a path is in a hidden folder of node_modules that no package manager made. */
export function isUnmanaged(path: string): boolean {
  return /(^|[\\/])node_modules[\\/]\.(?!(bin|pnpm|store|bun|deno)[\\/])[^\\/]+[\\/]/.test(path)
}

/** Whether it is in such a folder that is no cache, as the code that Prisma generates is. */
export function isGenerated(path: string): boolean {
  return isUnmanaged(path) && !/node_modules[\\/]\.(cache|vite|te?mp)/.test(path)
}

/** Code that is read like data. */
export function isBinaryCode(path: string): boolean {
  return /\.(wasm|node)$/.test(path)
}

/** The installed package that a file belongs to. */
export function packageOf(path: string): { name: string; folder: string } | undefined {
  const found = /^.*[\\/]node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)(?=[\\/])/.exec(path)
  return found === null ? undefined : { name: found[1].replace('\\', '/'), folder: found[0] }
}

/** Where Node finds a package of this name from a folder. */
export function findInstalled(name: string, from: string): string | undefined {
  return foldersUp(from)
    .map((folder) => join(folder, 'node_modules', name))
    .find(existsSync)
}
