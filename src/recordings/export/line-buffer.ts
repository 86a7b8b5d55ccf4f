/** Output is handed on in pieces of about this many bytes. */
const PIECE = 2 ** 16

/** Builds text as bytes. A string for every number would make garbage several times the size of the output. */
export class LineBuffer {
  private bytes: Buffer = Buffer.allocUnsafe(2 * PIECE)
  private length = 0

  get full(): boolean {
    return this.length >= PIECE
  }

  add(text: Uint8Array): void {
    const at = this.reserve(text.length)
    const { bytes } = this
    for (let i = 0; i < text.length; i++) bytes[at + i] = text[i]
  }

  /** Adds a safe integer that is not negative. */
  addWhole(value: number): void {
    if (value < 1e9) {
      this.addDigits(value | 0, 1)
      return
    }
    const low = value % 1e9
    this.addDigits(((value - low) / 1e9) | 0, 1)
    this.addDigits(low | 0, 9)
  }

  /** What was added since the last call. */
  take(): Buffer {
    const taken = Buffer.from(this.bytes.subarray(0, this.length))
    this.length = 0
    return taken
  }

  private addDigits(value: number, fewest: number): void {
    let count = fewest
    for (let limit = 10; fewest === 1 && limit <= value; limit *= 10) count++
    const at = this.reserve(count)
    for (let i = count - 1, rest = value; i >= 0; i--, rest = (rest / 10) | 0)
      this.bytes[at + i] = 48 + (rest % 10)
  }

  private reserve(count: number): number {
    const at = this.length
    this.length += count
    if (this.length > this.bytes.length) this.bytes = Buffer.concat([this.bytes], 2 * this.length)
    return at
  }
}
