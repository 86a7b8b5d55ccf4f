import { DeltaEncoder } from './delta-encoder.js'
import { DocumentType } from './documents.js'
import { BsonType, element, joinElements } from './fields.js'
import type { Schema } from './schema.js'

/** Samples of one schema that wait to be stored. */
export interface OpenChunk {
  readonly schema: Schema
  readonly count: number
  /** The metrics of the first sample. */
  first(): BigInt64Array
  writeDeltas(deltas: DeltaEncoder): void
  /** Forgets the samples, once they have been encoded. */
  clear(): void
}

// Encoding is synchronous, so one scratch buffer serves every writer of a thread.
const deltas: DeltaEncoder = new DeltaEncoder()

/** The type 1 document for these samples. Its id is the first sample's date, or else `now`. */
export function encodeChunk(chunk: OpenChunk, now: number): Buffer {
  const { schema, count } = chunk
  const first = chunk.first()
  deltas.start(schema.head(first, count), schema.metricCount * (count - 1))
  chunk.writeDeltas(deltas)
  const { deflated, size } = deltas.finish()
  const prefix = Buffer.alloc(9)
  prefix.writeUInt32LE(deflated.length + 4)
  prefix.writeUInt32LE(size, 5)
  const data = element(BsonType.binary, 'data', Buffer.concat([prefix, deflated]))
  return envelope(DocumentType.chunk, firstDate(schema, first) ?? BigInt(now), data)
}

/** The type 0 document for this serialized metadata. */
export function encodeMetadata(metadata: Uint8Array, now: number): Buffer {
  return envelope(DocumentType.metadata, BigInt(now), element(BsonType.document, 'doc', metadata))
}

function envelope(type: number, id: bigint, content: Buffer): Buffer {
  const date = Buffer.alloc(8)
  date.writeBigInt64LE(id)
  const kind = element(BsonType.int32, 'type', Buffer.of(type, 0, 0, 0))
  return joinElements([element(BsonType.date, '_id', date), kind, content])
}

function firstDate(schema: Schema, first: BigInt64Array): bigint | undefined {
  let metric = 0
  for (const { type, value } of schema.tokens) {
    if (type === BsonType.date) return first[metric]
    if (value !== undefined) metric += type === BsonType.timestamp ? 2 : 1
  }
  return undefined
}
