import { closeSync, openSync, readSync } from 'node:fs'
import { encodingOf } from '../../runtime/encodings.js'
import { InputError } from '../../runtime/input-error.js'

/** In characters. A sample of this length would not fit a chunk. */
export const LONGEST_LINE = 2 ** 25

const BLOCK_BYTES = 2 ** 16

/** A file's text in pieces of whole lines, each of which ends in a line feed. */
export function* readLines(file: string, encoding: string | undefined): Generator<string> {
  let rest = ''
  let afterReturn = false
  for (const block of decodeBlocks(file, encoding)) {
    if (block === '') continue
    if (block.includes('\0')) throw new InputError('is not a text file')
    let text: string = afterReturn && block.startsWith('\n') ? block.slice(1) : block
    afterReturn = block.endsWith('\r')
    if (text.includes('\r')) text = text.replace(/\r\n?/g, '\n')
    const end = text.lastIndexOf('\n') + 1
    if (rest.length + (end === 0 ? text.length : text.indexOf('\n')) > LONGEST_LINE)
      throw new InputError(
        `a line is longer than the limit of ${LONGEST_LINE} characters; shorten or split it`,
      )
    if (end > 0) yield rest + text.slice(0, end)
    rest = (end > 0 ? '' : rest) + text.slice(end)
  }
  if (rest !== '') yield `${rest}\n`
}

function* decodeBlocks(file: string, given: string | undefined): Generator<string> {
  const descriptor = openSync(file, 'r')
  try {
    const block = Buffer.alloc(BLOCK_BYTES)
    let size = readSync(descriptor, block, 0, BLOCK_BYTES, 0)
    const { encoding } = new TextDecoder(given ?? encodingOf(block.subarray(0, size)))
    // UTF-8 decodes several times faster where no character spans two blocks.
    const stream = encoding !== 'utf-8'
    const decoder = new TextDecoder(encoding, { fatal: true, ignoreBOM: true })
    const decode = (bytes: Buffer): string => {
      try {
        return decoder.decode(bytes, { stream: stream && bytes.length > 0 })
      } catch {
        throw new InputError(
          'is neither UTF-8 nor UTF-16, and a code page cannot be guessed; save it as UTF-8, or pass --encoding windows-1252',
        )
      }
    }
    for (let position = 0; size > 0; size = readSync(descriptor, block, 0, BLOCK_BYTES, position)) {
      const end = stream || size < BLOCK_BYTES ? size : boundaryOf(block)
      const text = decode(block.subarray(0, end))
      yield position === 0 && text.startsWith('\ufeff') ? text.slice(1) : text
      position += end
    }
    yield decode(block.subarray(0, 0))
  } finally {
    closeSync(descriptor)
  }
}

/** The end of the last line in some UTF-8, or else the start of its last character. */
function boundaryOf(block: Buffer): number {
  let start = block.length - 1
  while (start > block.length - 4 && (block[start] & 0xc0) === 0x80) start--
  return block.lastIndexOf(0x0a) + 1 || start
}
