import type { OpenChunk } from './chunk-encoder.js'
import type { DeltaEncoder } from './delta-encoder.js'
import { BsonType } from './fields.js'
import type { Schema } from './schema.js'
import type { Token } from './tokens.js'

const EMPTY: DataView = new DataView(new ArrayBuffer(0))

/** An open chunk for samples of any shape, with all 64 bits of each metric. */
export class SampleBuffer implements OpenChunk {
  readonly schema: Schema
  count = 0
  /** Sample after sample, eight bytes a metric. It grows with use: most schemas see few samples. */
  private view: DataView = EMPTY
  private room = 0

  constructor(schema: Schema) {
    this.schema = schema
  }

  /** Adds a sample that the schema accepts. */
  add(sample: Token[]): void {
    let at = this.count * this.schema.metricCount * 8
    this.makeRoom()
    const { view } = this
    for (let i = 0; i < sample.length; i++) {
      const { value } = sample[i]
      if (value === undefined) continue
      const { type } = this.schema.tokens[i]
      if (type === BsonType.double) {
        view.setFloat64(at, value as number, true)
      } else if (typeof value === 'number') {
        view.setUint32(at, value >>> 0, true)
        view.setInt32(at + 4, Math.floor(value / 2 ** 32), true)
      } else if (type === BsonType.timestamp) {
        view.setBigUint64(at, BigInt.asUintN(32, value >> 32n), true)
        at += 8
        view.setBigUint64(at, BigInt.asUintN(32, value), true)
      } else {
        view.setBigInt64(at, value, true)
      }
      at += 8
    }
    this.count++
  }

  /** Adds a sample whose metrics are given as low and high words. It returns by how many bytes the buffer grew. */
  addWords(words: Int32Array): number {
    const grown = this.makeRoom()
    const { view } = this
    const length = this.schema.metricCount * 2
    const start = this.count++ * length
    for (let i = 0; i < length; i++) view.setInt32(4 * (start + i), words[i], true)
    return grown
  }

  /** Gives up the memory of an empty buffer, and returns how many bytes that was. */
  release(): number {
    const { byteLength } = this.view
    this.view = EMPTY
    this.room = 0
    return byteLength
  }

  first(): BigInt64Array {
    return new BigInt64Array(this.view.buffer, 0, this.schema.metricCount)
  }

  writeDeltas(deltas: DeltaEncoder): void {
    const words = new Uint32Array(this.view.buffer)
    const stride = this.schema.metricCount * 2
    for (let column = 0; column < stride; column += 2) {
      for (let at = column + stride; at < this.count * stride; at += stride) {
        const low = words[at] - words[at - stride]
        const high = words[at + 1] - words[at + 1 - stride] - (low < 0 ? 1 : 0)
        deltas.addWords(low >>> 0, high >>> 0)
      }
    }
  }

  clear(): void {
    this.count = 0
  }

  /** Makes room for one more sample, and returns how many bytes that added. */
  private makeRoom(): number {
    if (this.count < this.room) return 0
    const old = new Uint8Array(this.view.buffer)
    this.room = Math.min(2 * this.count + 8, this.schema.capacity)
    const grown = new Uint8Array(this.room * this.schema.metricCount * 8)
    grown.set(old)
    this.view = new DataView(grown.buffer)
    return grown.length - old.length
  }
}
