import { readFileSync } from 'node:fs'

/** A file's text without a byte order mark and with plain line ends; nothing where it cannot be read. */
export function textOf(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8')
      .replace(/^\ufeff/, '')
      .replaceAll('\r\n', '\n')
  } catch {
    return undefined
  }
}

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

/** Whether a path leads into installed packages, or into what a package manager keeps beside them. */
export function isInstalled(path: string): boolean {
  return /(^|[\\/])(node_modules([\\/]|$)|\.yarn([\\/]|$)|\.pnp\.)/.test(path)
}
