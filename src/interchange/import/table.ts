import { createReadStream } from 'node:fs'
import { InputError, unreadable } from '../../ftdc/input-error.js'
import { encodingOf, notUnicode } from '../text.js'

/** One sample as a file spells it. A cell that is empty is left out. */
export interface TextRow {
  line: number
  cells: [path: string, text: string][]
}

/** A file's rows. It can be read more than once. */
export interface Table {
  rows(): AsyncGenerator<TextRow>
  /** Whether the format itself says that a point is the decimal mark. */
  pointed: boolean
}

/** A file's text, piece by piece, with every line ending in a line feed. */
export async function* readText(file: string, encoding: string | undefined): AsyncGenerator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined
  let held = ''
  try {
    for await (const bytes of createReadStream(file) as AsyncIterable<Buffer>) {
      decoder ??= new TextDecoder(encoding ?? encodingOf(bytes), { fatal: true })
      const text = held + decoder.decode(bytes, { stream: true })
      if (text.includes('\0')) throw new InputError(`${file}: is not a text file`)
      held = text.endsWith('\r') ? '\r' : ''
      yield text.slice(0, text.length - held.length).replace(/\r\n?/g, '\n')
    }
    yield decoder?.decode() ?? ''
  } catch (error) {
    if (error instanceof InputError) throw error
    throw error instanceof TypeError
      ? new InputError(`${notUnicode(file).message}, or pass --encoding windows-1252`)
      : unreadable(file, error)
  }
}
