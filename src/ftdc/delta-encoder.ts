import { type ByteRange, deflate } from './deflate.js'

const TWO_TO_32 = 2 ** 32
const LONGEST_VARINT = 10

/** Writes a chunk's deltas: unsigned LEB128 modulo 2^64, with a run of n zeros as `0, n - 1`. */
export class DeltaEncoder {
  private bytes: Buffer = Buffer.alloc(0)
  private length = 0
  private zeros = 0
  private noisy: ByteRange[] = []

  /** Starts over, with `head` in front and room for `deltas` of them. */
  start(head: Uint8Array, deltas: number): void {
    const size = head.length + deltas * LONGEST_VARINT
    if (this.bytes.length < size) this.bytes = Buffer.allocUnsafeSlow(size)
    this.bytes.set(head)
    this.length = head.length
    this.noisy = []
    this.zeros = 0
  }

  /** Adds the delta whose two unsigned 32-bit halves are given. */
  addWords(low: number, high: number): void {
    if (low === 0 && high === 0) {
      this.zeros++
      return
    }
    this.endRun()
    this.writeVarint(low, high)
  }

  /** Adds safe integers that seldom repeat, as deltas, and returns their sum. */
  addNoisy(deltas: Float64Array): number {
    if (deltas.every((delta) => delta === deltas[0])) {
      this.addRun(deltas[0] ?? 0, deltas.length)
      return (deltas[0] ?? 0) * deltas.length
    }
    this.endRun()
    const { bytes, length: start } = this
    let at = start
    let sum = 0
    for (let i = 0; i < deltas.length; i++) {
      const delta = deltas[i]
      sum += delta
      if (delta > 0 && delta < 2 ** 30 && this.zeros === 0) {
        let rest = delta | 0
        for (; rest > 0x7f; rest >>= 7) bytes[at++] = rest | 0x80
        bytes[at++] = rest
      } else {
        this.length = at
        this.addRun(delta, 1)
        at = this.length
      }
    }
    this.length = at
    this.noisy.push({ start, end: at })
    return sum
  }

  /** All that was added as a zlib stream, and its size once inflated. */
  finish(): { deflated: Buffer; size: number } {
    this.endRun()
    return { deflated: deflate(this.bytes.subarray(0, this.length), this.noisy), size: this.length }
  }

  /** Adds one safe integer so many times, as a delta. */
  addRun(delta: number, count: number): void {
    if (delta === 0 || count === 0) {
      this.zeros += count
      return
    }
    this.endRun()
    const { bytes, length: start } = this
    this.writeVarint(delta >>> 0, Math.floor(delta / TWO_TO_32) >>> 0)
    if (count === 1) return
    const end = start + (this.length - start) * count
    for (let at = this.length; at < end; at += at - start)
      bytes.copyWithin(at, start, Math.min(at, start + end - at))
    this.length = end
  }

  private endRun(): void {
    if (this.zeros === 0) return
    this.bytes[this.length++] = 0
    this.writeVarint(this.zeros - 1, 0)
    this.zeros = 0
  }

  private writeVarint(lowWord: number, highWord: number): void {
    let low = lowWord
    let high = highWord
    while (high !== 0 || low > 0x7f) {
      this.bytes[this.length++] = low | 0x80
      low = ((low >>> 7) | (high << 25)) >>> 0
      high >>>= 7
    }
    this.bytes[this.length++] = low
  }
}
