import { InputError } from '../runtime/input-error.js'
import { READ_LIMITS } from './limits.js'

/** The BSON type codes that FTDC gives a meaning to. */
export const BsonType = {
  double: 0x01,
  document: 0x03,
  array: 0x04,
  binary: 0x05,
  bool: 0x08,
  date: 0x09,
  int32: 0x10,
  timestamp: 0x11,
  int64: 0x12,
  decimal128: 0x13,
} as const

/** One element of a BSON document. Its value lies in the bytes from `start` up to `end`. */
export interface Field {
  key: string
  type: number
  start: number
  end: number
  children: Field[] | undefined
}

// biome-ignore format: a table
const FIXED_SIZES: Record<number, number | undefined> = {
  1: 8, 6: 0, 7: 12, 8: 1, 9: 8, 10: 0, 16: 4, 17: 8, 18: 8, 19: 16, 127: 0, 255: 0,
}

/** For values that start with a length: the bytes that this length leaves out. */
const LENGTH_EXTRAS: Record<number, number | undefined> = {
  2: 4,
  3: 0,
  4: 0,
  5: 5,
  12: 16,
  13: 4,
  14: 4,
  15: 0,
}
const REGEX = 0x0b

/**
 * Lists the fields of the document at the start of `bytes`, in stored order. The `bson` package cannot
 * serve here: an object drops duplicate keys and moves integer-like ones, and the metrics' order with them.
 */
export function readFields(bytes: Buffer): Field[] {
  let total = 0

  function walk(start: number, limit: number, depth: number): Field[] {
    if (depth > READ_LIMITS.nesting) {
      throw new InputError(`a document nests deeper than the limit of ${READ_LIMITS.nesting} levels`)
    }
    const last = start + (start + 5 <= limit ? bytes.readInt32LE(start) : 0) - 1
    if (last < start + 4 || last >= limit || bytes[last] !== 0) throw malformed()
    const fields: Field[] = []
    for (let at = start + 4; at < last; ) {
      if (++total > READ_LIMITS.fields) {
        throw new InputError(`a document has more than the limit of ${READ_LIMITS.fields} fields`)
      }
      const type = bytes[at]
      const value = afterText(bytes, at + 1, last)
      const end = endOfValue(bytes, type, value, last)
      if (end > last) throw malformed()
      const nested = type === BsonType.document || type === BsonType.array
      const children = nested ? walk(value, end, depth + 1) : undefined
      fields.push({ key: bytes.toString('utf8', at + 1, value - 1), type, start: value, end, children })
      at = end
    }
    return fields
  }

  return walk(0, bytes.length, 0)
}

function endOfValue(bytes: Buffer, type: number, start: number, limit: number): number {
  const size = FIXED_SIZES[type]
  if (size !== undefined) return start + size
  if (type === REGEX) return afterText(bytes, afterText(bytes, start, limit), limit)
  const extra = LENGTH_EXTRAS[type]
  if (extra === undefined || start + 4 > limit) throw malformed()
  return start + bytes.readUInt32LE(start) + extra
}

function afterText(bytes: Buffer, start: number, limit: number): number {
  for (let at = start; at < limit; at++) if (bytes[at] === 0) return at + 1
  throw malformed()
}

function malformed(): InputError {
  return new InputError('a document is not valid BSON')
}

/** The bytes of a document that holds these elements. */
export function joinElements(elements: Uint8Array[]): Buffer {
  const bytes = Buffer.concat([Buffer.alloc(4), ...elements, Buffer.alloc(1)])
  bytes.writeInt32LE(bytes.length)
  return bytes
}

/** The bytes of one element. */
export function element(type: number, key: string, value: Uint8Array): Buffer {
  return Buffer.concat([Buffer.of(type), Buffer.from(`${key}\0`), value])
}
