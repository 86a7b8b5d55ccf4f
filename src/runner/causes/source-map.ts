import { existsSync, readFileSync, statSync } from 'node:fs'
import { SourceMap, type SourceMapPayload } from 'node:module'
import { dirname, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'

/** A place in a source file. */
export interface SourcePosition {
  path: string
  line: number
  column: number
  /** Of the identifier that starts exactly there. */
  name?: string
}

/** Gives the origin of a line and column of compiled code. All count from 0. */
export type Origins = (line: number, column: number) => SourcePosition | undefined

const REFERENCE = /\/[/*][#@] sourceMappingURL=([^\r\n"`*]+)(?:\*\/)?[ \t]*$/gm

/** A script's text without the comment that holds or names its source map. */
export function withoutSourceMap(code: string): string {
  return code.replace(REFERENCE, '')
}

/** From the source map that a script names: inline, or in a file. Nothing where it has none that can be read. */
export function originsOf(code: string, path: string): Origins | undefined {
  try {
    const reference = [...code.matchAll(REFERENCE)].at(-1)?.[1].trim()
    if (reference === undefined) return undefined
    const inline = /^data:[^,]*?(;base64)?,(.*)/.exec(reference)
    const file = inline ? path : fileAt(reference, dirname(path))
    if (!inline && !statSync(file).isFile()) return undefined
    const text = !inline
      ? readFileSync(file, 'utf8')
      : inline[1]
        ? Buffer.from(inline[2], 'base64').toString()
        : decodeURIComponent(inline[2])
    return lookUpIn(JSON.parse(text), dirname(file))
  } catch {
    return undefined
  }
}

function lookUpIn(payload: SourceMapPayload, folder: string): Origins {
  const map = new SourceMap(payload)
  const paths = new Map<string, string>()
  return (line, column) => {
    const entry = map.findEntry(line, column)
    if (!('originalSource' in entry) || !entry.originalSource || entry.generatedLine !== line)
      return undefined
    const { originalSource: source, originalLine, originalColumn, generatedColumn } = entry
    const path = paths.get(source) ?? sourcePath(source, payload.sourceRoot, folder)
    paths.set(source, path)
    const name = generatedColumn === column ? (entry as { name?: string }).name : undefined
    return { path, line: originalLine, column: originalColumn, name }
  }
}

function sourcePath(source: string, root: string | undefined, folder: string): string {
  const whole = (root && !/^(\/|[\w-]+:)/.test(source) ? root.replace(/\/?$/, '/') : '') + source
  // A bundler's own address, such as webpack://app/./src/a.ts, is from the project's folder.
  const inProject = /^(?!file:)[\w-]+:\/\/[^/]*\/(.*)/.exec(whole)?.[1]
  return inProject === undefined ? fileAt(whole, folder) : unescaped(inProject).replace(/^\.\//, '')
}

/** The file at an address. It should be a URL, but many compilers write a path, in which `%`, `?` and `#` are plain. */
function fileAt(address: string, folder: string): string {
  if (address.startsWith('file:')) return fileURLToPath(address.replace(/%(?![\da-f]{2})/gi, '%25'))
  const [asPath, asUrl] = [address, unescaped(address.replace(/\?.*/, ''))].map((each) =>
    resolve(folder, each),
  )
  return existsSync(asPath) ? asPath : asUrl
}

/** Decodes the percent-escapes that are valid UTF-8, and leaves any other `%`. */
function unescaped(text: string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes)
    } catch {
      return escapes
    }
  })
}
