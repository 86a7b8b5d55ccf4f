import { BsonType, element, type Field, joinElements, readFields } from './fields.js'
import { READ_LIMITS, WRITE_LIMITS } from './limits.js'
import { END, STRING, type Token } from './tokens.js'

/** A chunk of this many samples encodes in under a millisecond, and a longer one compresses no better. */
const MOST_SAMPLES = 8000

// biome-ignore format: a table
const METRIC_SIZES: Record<number, number | undefined> = {
  [BsonType.double]: 8, [BsonType.bool]: 1, [BsonType.date]: 8,
  [BsonType.int32]: 4, [BsonType.timestamp]: 8, [BsonType.int64]: 8,
}

/** Where a metric's value lies in the reference document. */
interface Slot {
  offset: number
  size: number
}

/** What all samples of a chunk share: keys, types, and the values that are not metrics. */
export class Schema {
  readonly tokens: Token[]
  readonly metricCount: number
  /** The most samples in a chunk. */
  readonly capacity: number
  private readonly reference: Buffer
  private readonly slots: Slot[]

  /** A field that was a double in `previous` stays one, so that 1.5, 2, 2.5 is not three schemas. */
  constructor(sample: Token[], previous?: Schema) {
    this.tokens = sample.map((token, i) => {
      const before = previous?.tokens[i]
      return before !== undefined && fits(token, before) ? before : token
    })
    if (this.tokens.filter(({ type }) => type !== END).length > READ_LIMITS.fields) {
      throw new RangeError(`a sample has more than the limit of ${READ_LIMITS.fields} fields; split it`)
    }
    this.reference = serialize(this.tokens[Symbol.iterator]())
    const room = WRITE_LIMITS.inflatedBytes - this.reference.length - 9
    if (room < 0)
      throw new RangeError(
        `a sample takes ${this.reference.length} bytes, more than a chunk holds (the limit is ${WRITE_LIMITS.inflatedBytes}); shorten its text or keys`,
      )
    this.slots = readFields(this.reference).flatMap(slotsOf)
    this.metricCount = this.slots.length
    const deltas = Math.min(WRITE_LIMITS.deltas - 1, room / 10)
    this.capacity = Math.min(MOST_SAMPLES, 1 + Math.floor(deltas / Math.max(1, this.metricCount)))
  }

  accepts(sample: Token[]): boolean {
    return sample.length === this.tokens.length && sample.every((token, i) => fits(token, this.tokens[i]))
  }

  /** What comes before a chunk's deltas: the reference document, given its metrics, and the two counts. */
  head(first: BigInt64Array, sampleCount: number): Buffer {
    const head = Buffer.concat([this.reference, Buffer.alloc(8)])
    const values = Buffer.from(first.buffer, first.byteOffset, first.byteLength)
    this.slots.forEach(({ offset, size }, metric) => {
      for (let i = 0; i < size; i++) head[offset + i] = values[metric * 8 + i]
    })
    head.writeUInt32LE(this.metricCount, this.reference.length)
    head.writeUInt32LE(sampleCount - 1, this.reference.length + 4)
    return head
  }
}

function fits(token: Token, column: Token): boolean {
  if (token.key !== column.key || token.constant !== column.constant) return false
  if (token.type === column.type) return true
  return column.type === BsonType.double && token.type === BsonType.int64 && typeof token.value === 'number'
}

/** The document up to the next `END`, with zero for every metric. */
function serialize(tokens: Iterator<Token>): Buffer {
  const elements: Buffer[] = []
  for (let step = tokens.next(); !step.done && step.value.type !== END; step = tokens.next()) {
    const { key, type, constant } = step.value
    if (key.includes('\0')) throw new TypeError(`the key ${JSON.stringify(key)} holds a NUL character`)
    const size = METRIC_SIZES[type]
    if (size !== undefined) elements.push(element(type, key, Buffer.alloc(size)))
    else if (constant === undefined) elements.push(element(type, key, serialize(tokens)))
    else elements.push(element(type, key, type === STRING ? text(constant) : Buffer.from(constant, 'latin1')))
  }
  return joinElements(elements)
}

function text(value: string): Buffer {
  const bytes = Buffer.from(`\0\0\0\0${value}\0`)
  bytes.writeInt32LE(bytes.length - 4)
  return bytes
}

function slotsOf({ type, start, children }: Field): Slot[] {
  if (children !== undefined) return children.flatMap(slotsOf)
  // BSON stores a timestamp's increment first; FTDC lists its seconds first.
  if (type === BsonType.timestamp) return [start + 4, start].map((offset) => ({ offset, size: 4 }))
  const size = METRIC_SIZES[type]
  return size === undefined ? [] : [{ offset: start, size }]
}
