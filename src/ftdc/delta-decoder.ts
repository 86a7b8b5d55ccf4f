import { InputError } from './input-error.js'

/** Where a metric's deltas start: the next byte, and the zeros still owed by a run that began earlier. */
export interface DeltaPosition {
  offset: number
  zeros: number
}

/** Reads a chunk's deltas, a metric at a time. It works in 32-bit halves: a BigInt a value is far slower. */
export class DeltaDecoder {
  private readonly bytes: Uint8Array
  private offset: number
  private zeros: number
  private low = 0
  private high = 0

  constructor(bytes: Uint8Array, position: DeltaPosition) {
    this.bytes = bytes
    this.offset = position.offset
    this.zeros = position.zeros
  }

  get position(): DeltaPosition {
    return { offset: this.offset, zeros: this.zeros }
  }

  /** Whether nothing is left. */
  get done(): boolean {
    return this.offset === this.bytes.length && this.zeros === 0
  }

  /** Passes over `count` deltas, and throws where there are fewer. */
  skip(count: number): void {
    let left = count
    while (left > this.zeros) {
      left -= this.zeros
      this.zeros = 0
      if (this.next()) left--
    }
    this.zeros -= left
  }

  /** The `count` values that start with `first` and follow from the next `count - 1` deltas. */
  read(first: bigint, count: number): BigInt64Array {
    const values = new BigInt64Array(count)
    values[0] = first
    const words = new Int32Array(values.buffer)
    let low = words[0]
    let high = words[1]
    for (let at = 2; at < words.length; at += 2) {
      if (this.zeros === 0 && this.next()) {
        const sum = (low >>> 0) + (this.low >>> 0)
        low = sum | 0
        high = (high + this.high + (sum > 0xffffffff ? 1 : 0)) | 0
      } else {
        this.zeros--
      }
      words[at] = low
      words[at + 1] = high
    }
    return values
  }

  /** Reads a delta and returns true, or reads the length of a run of zeros and returns false. */
  private next(): boolean {
    this.readVarint()
    if ((this.low | this.high) !== 0) return true
    this.readVarint()
    this.zeros = (this.high >>> 0) * 2 ** 32 + (this.low >>> 0) + 1
    return false
  }

  private readVarint(): void {
    const { bytes } = this
    let low = 0
    let high = 0
    for (let shift = 0, at = this.offset; shift < 70 && at < bytes.length; shift += 7) {
      const byte = bytes[at++]
      const bits = byte & 0x7f
      if (shift < 32) low |= bits << shift
      if (shift >= 28) high |= shift === 28 ? bits >> 4 : bits << (shift - 32)
      if (byte < 0x80) {
        this.offset = at
        this.low = low
        this.high = high
        return
      }
    }
    throw new InputError('a chunk has fewer valid deltas than it declares')
  }
}
