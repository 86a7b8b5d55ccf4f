import { inflateSync } from 'node:zlib'
import { messageOf } from '../runtime/errors.js'
import { InputError } from '../runtime/input-error.js'
import { DeltaDecoder } from './delta-decoder.js'
import { type Dialect, detectDialect, serverDecimal, serverDouble } from './dialect.js'
import type { Document } from './documents.js'
import { BsonType, type Field, readFields } from './fields.js'
import { READ_LIMITS } from './limits.js'
import { type Metric, type MetricStart, type MetricType, StoredMetric } from './metric.js'

/** Samples of one schema, as columns. */
export interface Chunk {
  /** The date that the writer gave the chunk: as a rule, its first sample's. */
  readonly id: Date
  readonly sampleCount: number
  /** The latest metadata before the chunk; empty where there is none. */
  readonly metadata: Document
  /** A server's periodic metadata (8.0 on) with all changes so far applied; empty where there is none. */
  readonly periodicMetadata: Document
  readonly dialect: Dialect
  readonly metrics: readonly Metric[]
}

/** A chunk with what it takes to rebuild its documents. */
export interface DecodedChunk {
  chunk: Chunk
  reference: { bytes: Buffer; fields: Field[] }
  /** Whether deltas are left over, as an early Go writer left them. */
  overlong: boolean
}

/** What the documents before a chunk, and the caller, say about it. */
export interface ChunkContext {
  metadata: Document | undefined
  periodicMetadata: Document
  dialect: Dialect | undefined
}

/** A chunk this small is decoded at once. Finding where each metric starts would be a second pass over it. */
const EAGER = { metrics: 16, samples: 2 ** 16 } as const

/** Decodes the `data` of a type 1 document. Once this returns, reading a metric cannot fail. */
export function decodeChunk(id: Date, data: Buffer, context: ChunkContext): DecodedChunk {
  const bytes = inflate(data)
  const fields = readFields(bytes)
  const counts = bytes.readInt32LE(0)
  if (counts + 8 > bytes.length) throw new InputError('a chunk ends before its counts')
  const metricCount = bytes.readUInt32LE(counts)
  const deltaCount = bytes.readUInt32LE(counts + 4)
  if (Math.max(1, metricCount) * deltaCount > READ_LIMITS.deltas) {
    throw new InputError(
      `a chunk of ${metricCount} metrics and ${deltaCount + 1} samples is past the limit of ${READ_LIMITS.deltas} deltas`,
    )
  }

  let dialect = context.dialect ?? detectDialect(context.metadata, fields)
  let starts = listMetrics(bytes, fields, dialect)
  if (starts.length !== metricCount && context.dialect === undefined) {
    // Only the server counts a decimal128, so the count can overrule the guess.
    dialect = dialect === 'go' ? 'server' : 'go'
    starts = listMetrics(bytes, fields, dialect)
  }
  if (starts.length !== metricCount) {
    throw new InputError(
      `a chunk declares ${metricCount} metrics, but its reference document has ${starts.length}`,
    )
  }

  const sampleCount = deltaCount + 1
  const eager = metricCount <= EAGER.metrics && sampleCount <= EAGER.samples
  let deltas = new DeltaDecoder(bytes, { offset: counts + 8, zeros: 0 })
  const metrics = starts.map((start) => {
    const { position } = deltas
    const values = eager && !start.bits ? deltas.readNumbers(Number(start.first), sampleCount) : undefined
    if (values === undefined) {
      deltas = new DeltaDecoder(bytes, position)
      deltas.skip(deltaCount)
    }
    return new StoredMetric(start, bytes, position, sampleCount, values)
  })
  const { metadata = {}, periodicMetadata } = context
  const chunk = { id, sampleCount, metadata, periodicMetadata, dialect, metrics }
  return { chunk, reference: { bytes, fields }, overlong: !deltas.done }
}

function inflate(data: Buffer): Buffer {
  const size = data.length < 4 ? 0 : data.readUInt32LE(0)
  if (size > READ_LIMITS.inflatedBytes) {
    throw new InputError(
      `a chunk of ${size} bytes once inflated is past the limit of ${READ_LIMITS.inflatedBytes}`,
    )
  }
  try {
    return inflateSync(data.subarray(4), { maxOutputLength: size + 1, chunkSize: size + 64 })
  } catch (error) {
    throw new InputError(`a chunk does not inflate (${messageOf(error)})`, { cause: error })
  }
}

function listMetrics(bytes: Buffer, top: Field[], dialect: Dialect): MetricStart[] {
  const starts: MetricStart[] = []
  const add = (path: string, type: MetricType, first: bigint | number): void => {
    starts.push({ path, type, first: BigInt(first), bits: type === 'double' && dialect === 'go' })
  }
  const walk = (fields: Field[], prefix: string): void => {
    for (const field of fields) {
      const { key, type, start, children } = field
      const path = prefix + key
      if (children !== undefined) walk(children, `${path}.`)
      else if (type === BsonType.int64) add(path, 'int64', bytes.readBigInt64LE(start))
      else if (type === BsonType.int32) add(path, 'int32', bytes.readInt32LE(start))
      else if (type === BsonType.date) add(path, 'date', bytes.readBigInt64LE(start))
      else if (type === BsonType.bool) add(path, 'bool', bytes[start] === 0 ? 0 : 1)
      else if (type === BsonType.double) {
        add(
          path,
          'double',
          dialect === 'go' ? bytes.readBigInt64LE(start) : serverDouble(bytes.readDoubleLE(start)),
        )
      } else if (type === BsonType.timestamp) {
        add(path, 'timestamp', bytes.readUInt32LE(start + 4))
        add(`${path}.inc`, 'timestamp', bytes.readUInt32LE(start))
      } else if (type === BsonType.decimal128 && dialect === 'server') {
        add(path, 'decimal128', serverDecimal(bytes, field))
      }
    }
  }
  walk(top, '')
  return starts
}
