const TWO_TO_32 = 2 ** 32
const LONGEST_VARINT = 10

/** Writes a chunk's deltas: unsigned LEB128 modulo 2^64, with a run of n zeros as `0, n - 1`. */
export class DeltaEncoder {
  private bytes: Buffer = Buffer.alloc(0)
  private length = 0
  private zeros = 0

  /** Starts over, with `head` in front and room for `deltas` of them. */
  start(head: Uint8Array, deltas: number): void {
    const size = head.length + deltas * LONGEST_VARINT
    if (this.bytes.length < size) this.bytes = Buffer.allocUnsafeSlow(size)
    this.bytes.set(head)
    this.length = head.length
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

  /** Adds `values[from]` to `values[to - 1]`, each a safe integer, as deltas. */
  addDeltas(values: Float64Array, from: number, to: number): void {
    for (let i = from; i < to; i++) this.addInteger(values[i])
  }

  /** Adds each of `values[from]` to `values[to - 1]` less the value before it. */
  addDifferences(values: Float64Array, from: number, to: number): void {
    for (let i = from; i < to; i++) {
      if (values[i] === values[i - 1]) this.zeros++
      else this.addInteger(values[i] - values[i - 1])
    }
  }

  /** The bytes so far, valid until the next `start`. */
  finish(): Buffer {
    this.endRun()
    return this.bytes.subarray(0, this.length)
  }

  private addInteger(delta: number): void {
    if (delta > 0 && delta < 2 ** 28 && this.zeros === 0) {
      let rest = delta | 0
      let at = this.length
      for (; rest > 0x7f; rest >>= 7) this.bytes[at++] = rest | 0x80
      this.bytes[at] = rest
      this.length = at + 1
    } else {
      this.addWords(delta >>> 0, Math.floor(delta / TWO_TO_32) >>> 0)
    }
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
