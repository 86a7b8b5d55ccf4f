import { InputError } from '../runtime/input-error.js'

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
    const values = new Float64Array(count)
    values[0] = first
    for (let i = 1; i < count; ) {
      if (this.zeros > 0) {
        const end = Math.min(count, i + this.zeros)
        if (values[i - 1] !== 0) values.fill(values[i - 1], i, end)
        this.zeros -= end - i
        i = end
        continue
      }
      i = this.readShort(values, i)
      // Short deltas only rise, so the last value is the largest.
      if (!Number.isSafeInteger(values[i - 1])) return undefined
      if (i === count || !this.next()) continue
      values[i] = values[i - 1] + (this.high * 2 ** 32 + (this.low >>> 0))
      if (Math.abs(this.high) >= 2 ** 20 || !Number.isSafeInteger(values[i++])) return undefined
    }
    return Number.isSafeInteger(first) ? values : undefined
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

  /** Fills `values` from `start` while the deltas are of up to four bytes and not zero, and returns how far it got. */
  private readShort(values: Float64Array, start: number): number {
    const { bytes } = this
    const count = values.length
    const last = bytes.length - 5
    let value = values[start - 1]
    let at = this.offset | 0
    let i = start | 0
    for (; i < count && at < last; i++) {
      let delta = bytes[at]
      let next = at + 1
      if (delta > 0x7f) {
        let byte = bytes[next++]
        delta = (delta & 0x7f) | ((byte & 0x7f) << 7)
        if (byte > 0x7f) {
          byte = bytes[next++]
          delta |= (byte & 0x7f) << 14
          if (byte > 0x7f) {
            byte = bytes[next++]
            delta = byte > 0x7f ? 0 : delta | (byte << 21)
          }
        }
      }
      if (delta === 0) break
      value += delta
      values[i] = value
      at = next
    }
    this.offset = at
    return i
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
