import { readFileSync } from 'node:fs'

/** A file's text without a byte order mark and with plain line ends; nothing where it cannot be read. */
export function readText(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8')
      .replace(/^\ufeff/, '')
      .replaceAll('\r\n', '\n')
  } catch {
    return undefined
  }
}
