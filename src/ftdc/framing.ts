import { InputError } from '../runtime/input-error.js'
import type { ByteQueue } from './byte-queue.js'
import { BsonType, type Field, readFields } from './fields.js'
import { READ_LIMITS } from './limits.js'

/** One top-level document of a file. */
export interface RawDocument {
  bytes: Buffer
  type: number
  fields: Field[]
}

/** Bytes that hold no document. */
export interface Gap {
  offset: number
  length: number
  reason: string
  /** Whether the input just ends, inside a document. */
  cutShort: boolean
}

// Every known writer starts a document with its length, `_id` as a date, and `type` as an int32.
const ID_KEY: Buffer = Buffer.from('\x09_id\0', 'latin1')
const TYPE_KEY: Buffer = Buffer.from('\x10type\0', 'latin1')
const ID_AT = 4
const TYPE_AT = 17
export const START_BYTES = TYPE_AT + TYPE_KEY.length
const ENDS_EARLY = 'a document is longer than the rest of the input'

/**
 * Splits a source into documents. Where one is damaged, or `decode` refuses it with an
 * `InputError`, it goes on at the next place where one starts, which may lie inside what seemed to be one.
 */
export async function* readFrames<Item>(
  queue: ByteQueue,
  decode: (frame: RawDocument) => Item,
): AsyncGenerator<{ item: Item } | Gap> {
  while (await queue.fill(1)) {
    const { offset } = queue
    const frame = await nextFrame(queue, decode)
    if (typeof frame !== 'string') {
      yield frame
      continue
    }
    const begun = queue.bytes.length <= ID_AT ? offset > 0 : queue.bytes[ID_AT] === BsonType.date
    // A search from the very start is bounded, so that an endless stream of something else is refused.
    const found = await seekStart(queue, offset === 0 ? READ_LIMITS.documentBytes : Infinity)
    yield {
      offset,
      length: queue.offset - offset,
      reason: frame,
      cutShort: !found && begun && frame === ENDS_EARLY,
    }
    if (!found) return
  }
}

/** Takes the document at the front of the queue, or gives the reason why there is none. */
async function nextFrame<Item>(
  queue: ByteQueue,
  decode: (frame: RawDocument) => Item,
): Promise<{ item: Item } | string> {
  await queue.fill(START_BYTES)
  if (queue.bytes.length < 4) return ENDS_EARLY
  const length = queue.bytes.readUInt32LE(0)
  if (length > READ_LIMITS.documentBytes) {
    const pastLimit = `a document of ${length} bytes is past the limit of ${READ_LIMITS.documentBytes}`
    // The id may be of any type, as in a file that another program made.
    const hasId = queue.bytes.subarray(ID_AT + 1, ID_AT + ID_KEY.length).equals(ID_KEY.subarray(1))
    return hasId ? pastLimit : 'no document starts there'
  }
  if (!(await queue.fill(length))) return ENDS_EARLY
  const bytes = queue.bytes.subarray(0, length)
  try {
    const fields = readFields(bytes)
    const type = numberField(bytes, fields, 'type')
    if (type === undefined) return 'a document has no "type"'
    const item = decode({ bytes, type, fields })
    queue.drop(length)
    return { item }
  } catch (error) {
    if (error instanceof InputError) return error.message
    throw error
  }
}

/** Moves to the next start of a document after the front of the queue. */
async function seekStart(queue: ByteQueue, limit: number): Promise<boolean> {
  queue.drop(1)
  while (queue.offset < limit && (await queue.fill(START_BYTES))) {
    const at = findStart(queue.bytes, 0)
    queue.drop(at >= 0 ? at : queue.bytes.length - START_BYTES + 1)
    if (at >= 0) return true
  }
  queue.drop(queue.bytes.length)
  return false
}

/** Where the first document starts at or after `from`, or -1. */
export function findStart(bytes: Buffer, from: number): number {
  for (let at = bytes.indexOf(TYPE_KEY, from + TYPE_AT); at >= 0; at = bytes.indexOf(TYPE_KEY, at + 1)) {
    if (startsAt(bytes, at - TYPE_AT)) return at - TYPE_AT
  }
  return -1
}

export function startsAt(bytes: Buffer, at: number): boolean {
  const has = (key: Buffer, start: number): boolean => key.equals(bytes.subarray(start, start + key.length))
  return has(ID_KEY, at + ID_AT) && has(TYPE_KEY, at + TYPE_AT)
}

/** The value of a top-level field that is a number or a date. */
export function numberField(bytes: Buffer, fields: Field[], name: string): number | undefined {
  const field = fields.find(({ key }) => key === name)
  switch (field?.type) {
    case BsonType.int32:
      return bytes.readInt32LE(field.start)
    case BsonType.double:
      return bytes.readDoubleLE(field.start)
    case BsonType.int64:
    case BsonType.date:
      return Number(bytes.readBigInt64LE(field.start))
    default:
      return undefined
  }
}
