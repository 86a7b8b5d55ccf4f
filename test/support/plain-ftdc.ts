// A second implementation of the format, slow and plain, that shares no code with the product.
import { deflateSync, inflateSync } from 'node:zlib'
import { Binary, deserialize, serialize } from 'bson'

export function uint32(value) {
  const bytes = Buffer.alloc(4)
  bytes.writeUInt32LE(value)
  return bytes
}

function varint(value) {
  const rest = value >> 7n
  return rest === 0n ? [Number(value)] : [Number(value & 127n) | 128, ...varint(rest)]
}

export function encodeDeltas(deltas) {
  const bytes = []
  for (let i = 0; i < deltas.length; i++) {
    bytes.push(...varint(BigInt.asUintN(64, BigInt(deltas[i]))))
    if (BigInt(deltas[i]) !== 0n) continue
    const start = i
    while (i + 1 < deltas.length && BigInt(deltas[i + 1]) === 0n) i++
    bytes.push(...varint(BigInt(i - start)))
  }
  return Buffer.from(bytes)
}

export function wrapChunk(payload, size = payload.length) {
  const data = new Binary(Buffer.concat([uint32(size), deflateSync(payload)]))
  return Buffer.from(serialize({ _id: new Date(0), type: 1, data }))
}

/** A chunk from a reference document, or its bytes, and each metric's deltas. */
export function plainChunk(reference, columns) {
  const bytes = reference instanceof Uint8Array ? reference : serialize(reference)
  return wrapChunk(
    Buffer.concat([bytes, uint32(columns.length), uint32(columns[0].length), encodeDeltas(columns.flat())]),
  )
}

export const plainMetadata = (doc, fields = {}) =>
  Buffer.from(serialize({ _id: new Date(0), type: 0, ...fields, doc }))

/** One document with the fields of all these, duplicates included. */
export function concatDocuments(...documents) {
  const body = Buffer.concat(documents.map((document) => serialize(document).subarray(4, -1)))
  return Buffer.concat([uint32(body.length + 5), body, Buffer.of(0)])
}

export function splitDocuments(file) {
  const bytes = Buffer.from(file)
  const documents = []
  for (let at = 0; at < bytes.length; at += bytes.readInt32LE(at)) {
    documents.push(bytes.subarray(at, at + bytes.readInt32LE(at)))
  }
  return documents
}

/** Each chunk's reference, counts and deltas. */
export function plainDecode(file) {
  const chunks = splitDocuments(file)
    .map((bytes) => deserialize(bytes))
    .filter(({ type }) => type === 1)
  return chunks.map(({ _id, data }) => {
    const payload = inflateSync(data.buffer.subarray(4))
    let at = payload.readInt32LE(0)
    const reference = deserialize(payload.subarray(0, at), { useBigInt64: true })
    const [metrics, deltaCount] = [payload.readUInt32LE(at), payload.readUInt32LE(at + 4)]
    at += 8
    const next = () => {
      const byte = BigInt(payload[at++])
      return byte < 128n ? byte : (byte & 127n) | (next() << 7n)
    }
    const deltas = []
    while (at < payload.length) {
      const delta = BigInt.asIntN(64, next())
      for (let repeats = delta === 0n ? next() : 0n; repeats >= 0n; repeats--) deltas.push(delta)
    }
    const declared = Buffer.from(data.buffer).readUInt32LE(0)
    return { id: _id, reference, metrics, deltaCount, deltas, size: payload.length, declared }
  })
}
