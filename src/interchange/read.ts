import { open, readFile, stat } from 'node:fs/promises'
import { InputError, unreadable } from '../ftdc/input-error.js'
import type { Figures } from './figures.js'
import { readGoText } from './go-text.js'
import { readHlog } from './hlog.js'
import { readJson } from './json.js'
import { decodeText, encodingOf } from './text.js'

const MOST_BYTES = 2 ** 28

/** The figures in another tool's file, told by its content. It gives nothing for a file that is not text. */
export async function readForeign(
  file: string,
  warn: (message: string) => void,
): Promise<Figures[] | undefined> {
  const bytes = await textBytes(file).catch((error: unknown) => {
    throw unreadable(file, error)
  })
  if (bytes === undefined) return undefined
  const text = decodeText(bytes, file)
  for (const read of [readJson, readHlog, readGoText]) {
    const figures = read(text, file, (message) => warn(`${file}: ${message}`))
    const absurd = figures?.find(
      ({ iterations, mean, size = 0, allocated = 0 }) =>
        !(Math.max(iterations, mean * iterations, size, allocated) < 2 ** 63),
    )
    if (absurd !== undefined)
      throw new InputError(`${file}: the figures of "${absurd.name}" are beyond an int64`)
    if (figures !== undefined) return figures
  }
  const others = "nor Go benchmark text, Vitest's or hyperfine's JSON, or an HdrHistogram log"
  throw new InputError(
    `${file}: not a readable FTDC file, ${others}; for CSV and JSON lines, use "perfrec import"`,
  )
}

async function textBytes(file: string): Promise<Buffer | undefined> {
  const stats = await stat(file)
  if (!stats.isFile() || stats.size === 0 || stats.size > MOST_BYTES) return undefined
  const handle = await open(file)
  const { buffer, bytesRead } = await handle
    .read(Buffer.alloc(4096), 0, 4096, 0)
    .finally(() => handle.close())
  const start = buffer.subarray(0, bytesRead)
  // FTDC has a zero byte in its first few, and control characters wherever one looks.
  const sample = new TextDecoder(encodingOf(start)).decode(start)
  return start.includes('_id\0') || [...sample].some((character) => character < '\x07')
    ? undefined
    : readFile(file)
}
