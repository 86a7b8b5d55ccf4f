import { readFileSync, statSync } from 'node:fs'

/** Whether two files are the same but for line ends, which git may have changed, or are both missing. */
export function sameContent(one: string, other: string): boolean {
  const [a, b] = [one, other].map((path) => {
    try {
      return readFileSync(path, 'latin1').replaceAll('\r\n', '\n')
    } catch {
      return undefined
    }
  })
  return a === b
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
