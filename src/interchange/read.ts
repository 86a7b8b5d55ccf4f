import { open, readFile, stat } from 'node:fs/promises'
import { encodingOf, notUnicode } from '../runtime/encodings.js'
import { InputError, unreadable } from '../runtime/input-error.js'
import { excerpt, type Figures, type ForeignFormat, type Reading } from './figures.js'
import { readGoJson } from './go/json.js'
import { readGoText } from './go/text.js'
import { readHlog } from './hlog.js'
import { readHyperfine } from './hyperfine.js'
import { jsonReader } from './json.js'
import { readVitest } from './vitest.js'

const MOST_BYTES = 2 ** 28
/** Of a file's skipped lines, and of its other warnings. */
const MOST_WARNINGS = 5
const FORMATS: ForeignFormat[] = [readGoJson, jsonReader([readHyperfine, readVitest]), readHlog, readGoText]

/** A text that is in none of the formats. */
export class UnknownFormatError extends InputError {}

/**
 * The figures in another tool's file, told by its content. It gives nothing for a file that is not text.
 * A part that cannot be read is skipped with a warning, unless `strict`.
 */
export async function readForeign(
  file: string,
  warn: (message: string) => void,
  strict = false,
): Promise<Figures[] | undefined> {
  const content = await textOf(file).catch((error: unknown) => {
    throw error instanceof InputError ? error : unreadable(file, error)
  })
  if (content === undefined) return undefined
  let fault: string | undefined
  for (const read of FORMATS) {
    const { figures, skipped, warnings } = plausible(read(content.text), content.unicode)
    if (strict && figures.length > 0 && skipped.length > 0) throw new InputError(`${file}: ${skipped[0]}`)
    fault ??= skipped[0]
    if (figures.length === 0) continue
    for (const messages of [skipped.map((cause) => `${cause}; skipped`), warnings]) {
      for (const message of messages.slice(0, MOST_WARNINGS)) warn(`${file}: ${message}`)
      if (messages.length > MOST_WARNINGS)
        warn(`${file}: and ${messages.length - MOST_WARNINGS} more like these`)
    }
    return figures
  }
  if (content.binary) return undefined
  if (fault !== undefined) throw new InputError(`${file}: ${fault}`)
  const others = "nor Go benchmark text, Vitest's or hyperfine's JSON, or an HdrHistogram log"
  throw new UnknownFormatError(
    content.unicode
      ? `${file}: not a readable FTDC file, ${others}; for CSV and JSON lines, use "perfrec import"`
      : notUnicode(file).message,
  )
}

/** The figures of a text in one of the formats. There are none for any other text. */
export function figuresIn(text: string): Figures[] {
  for (const read of FORMATS) {
    const { figures } = plausible(read(text), true)
    if (figures.length > 0) return figures
  }
  return []
}

function plausible(reading: Reading, unicode: boolean): Reading {
  const figures = reading.figures.filter(
    ({ identity: { label }, iterations, mean, size = 0, allocated = 0 }) => {
      if (!(Math.max(iterations, mean * iterations, size, allocated) < 2 ** 63))
        reading.skipped.push(`the figures of "${excerpt(label)}" are beyond an int64`)
      // Two names that differ only in such bytes would read as one.
      else if (!unicode && label.includes('\ufffd'))
        reading.skipped.push(notUnicode(`"${excerpt(label)}"`).message)
      else return true
      return false
    },
  )
  return { ...reading, figures }
}

/** A benchmark may print any bytes, so those that are no text do not yet rule a file out. */
async function textOf(
  file: string,
): Promise<{ text: string; unicode: boolean; binary: boolean } | undefined> {
  const stats = await stat(file)
  if (!stats.isFile() || stats.size === 0) return undefined
  const handle = await open(file)
  const { buffer, bytesRead } = await handle
    .read(Buffer.alloc(4096), 0, 4096, 0)
    .finally(() => handle.close())
  const start = buffer.subarray(0, bytesRead)
  const isGo = start.includes('\ngoarch: ')
  const encoding = isGo ? 'utf-8' : encodingOf(start)
  // FTDC has control characters wherever one looks.
  const binary = [...new TextDecoder(encoding).decode(start)].some((character) => character < '\x07')
  if ((start.includes('_id\0') && !isGo) || (binary && stats.size > MOST_BYTES)) return undefined
  if (stats.size > MOST_BYTES)
    throw new InputError(
      `${file}: is past the limit of ${MOST_BYTES} bytes for a file of results; split it, and name the folder`,
    )
  const bytes = await readFile(file)
  try {
    return { text: new TextDecoder(encoding, { fatal: true }).decode(bytes), unicode: true, binary }
  } catch {
    return { text: new TextDecoder(encoding).decode(bytes), unicode: false, binary }
  }
}
