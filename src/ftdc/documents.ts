import { messageOf } from '../runtime/errors.js'
import { InputError } from '../runtime/input-error.js'
import { bson } from './bson.js'
import { element, type Field, joinElements } from './fields.js'

/** A BSON document as a JavaScript object. */
export type Document = Record<string, unknown>

/** The kinds of document in an FTDC file. */
export const DocumentType = { metadata: 0, chunk: 1, periodicMetadata: 2 } as const

/** Serializes a document whose keys are known to be distinct. */
export function toBytes(document: object): Uint8Array {
  return bson().serialize(document, { ignoreUndefined: true })
}

/** Deserializes a document. An int64 comes back as a number where that is exact, and else as a bigint. */
export function fromBytes(bytes: Uint8Array): Document {
  try {
    // Copied, because binary values are views that would keep a whole read buffer alive.
    const options = { useBigInt64: true, bsonRegExp: true, validation: { utf8: false } }
    return narrowAll(bson().deserialize(new Uint8Array(bytes), options)) as Document
  } catch (error) {
    throw new InputError(`a document is not valid BSON (${messageOf(error)})`, { cause: error })
  }
}

/** Deserializes one field of a document. */
export function fieldValue(bytes: Buffer, { type, start, end }: Field): unknown {
  return fromBytes(joinElements([element(type, 'value', bytes.subarray(start, end))])).value
}

function narrowAll(value: unknown): unknown {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : value
  if (Array.isArray(value)) return value.map(narrowAll)
  if (!isDocument(value)) return value
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, narrowAll(inner)]))
}

/** Whether this is a plain object. */
export function isDocument(value: unknown): value is Document {
  if (typeof value !== 'object' || value === null) return false
  const prototype: unknown = Object.getPrototypeOf(value)
  return prototype === null || Object.getPrototypeOf(prototype) === null
}
