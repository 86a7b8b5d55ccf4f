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
      left = this.skipShort(left - this.zeros)
      this.zeros = 0
      if (left > 0 && this.next()) left--
    }
    this.zeros -= left
  }

  /**
   * As `read`, in doubles, which is several times faster. It gives nothing where a value or a delta is
   * past 2^53, so that doubles would round.
   */
  readNumbers(first: number, count: number): Float64Array | undefined {
    const { bytes } = this
    const values = new Float64Array(count)
    let value = first
    let at = this.offset
    let i = Math.min(count, 1 + this.zeros)
    if (value !== 0) values.fill(value, 0, i)
    this.zeros = 0
    while (i < count) {
      const start = at
      let delta = bytes[at++]
      if (delta > 0x7f) {
        let byte = bytes[at++]
        delta = (delta & 0x7f) | ((byte & 0x7f) << 7)
        for (let shift = 14; byte > 0x7f && shift < 28; shift += 7) {
          byte = bytes[at++]
          delta |= (byte & 0x7f) << shift
        }
        if (byte > 0x7f) delta = 0
      }
      if (delta !== 0) {
        value += delta
        values[i++] = value
        continue
      }
      // A long delta or a run of zeros.
      if (!Number.isSafeInteger(value)) return undefined
      this.offset = start
      const end = this.next() ? i + 1 : Math.min(count, i + this.zeros)
      if (this.zeros === 0) {
        if (Math.abs(this.high) >= 2 ** 20) return undefined
        value += this.high * 2 ** 32 + (this.low >>> 0)
      }
      if (value !== 0) values.fill(value, i, end)
      this.zeros = 0
      i = end
      at = this.offset
    }
    return Number.isSafeInteger(value) && Number.isSafeInteger(first) ? values : undefined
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

  /** Passes over deltas of up to four bytes that are not zero, and returns how many of `count` are left. */
  private skipShort(count: number): number {
    const { bytes } = this
    const last = bytes.length - 4
    let left = count
    let at = this.offset
    for (; left > 0 && at < last; left--) {
      let end = at
      if (bytes[end] > 0x7f && bytes[++end] > 0x7f && bytes[++end] > 0x7f && bytes[++end] > 0x7f) break
      if (bytes[end] === 0) break
      at = end + 1
    }
    this.offset = at
    return left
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
