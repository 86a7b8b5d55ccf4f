import { InputError } from './input-error.js'

/** The encoding of a text file, from its byte-order mark or the zero bytes of UTF-16. */
export function encodingOf(start: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' {
  if ((start[0] === 0xff && start[1] === 0xfe) || (start[0] > 0 && start[1] === 0)) return 'utf-16le'
  return (start[0] === 0xfe && start[1] === 0xff) || (start[0] === 0 && start[1] > 0) ? 'utf-16be' : 'utf-8'
}

export function notUnicode(label: string): InputError {
  return new InputError(
    `${label}: is neither UTF-8 nor UTF-16, and a code page cannot be guessed; save it as UTF-8`,
  )
}

/** Decodes a text file as editors and shells save it: UTF-8 or UTF-16, with or without a byte-order mark. */
export function decodeText(bytes: Uint8Array, label: string): string {
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes)
  } catch {
    throw notUnicode(label)
  }
}
