import { constants, deflateRawSync, deflateSync, type ZlibOptions } from 'node:zlib'

/** A stretch of bytes, from `start` up to `end`. */
export interface ByteRange {
  start: number
  end: number
}

/** Below this, starting zlib several times costs more than it saves. */
const SMALL = 4096
const WINDOW = 2 ** 15 - 262
const ZLIB_HEADER: Buffer = Buffer.of(0x78, 0x01)
/** An empty block that is marked as the last. */
const LAST_BLOCK: Buffer = Buffer.of(0x03, 0x00)

/**
 * Compresses to one ordinary zlib stream. Most of zlib's time goes into looking for repeats, and timings have
 * none, so each `noisy` stretch is only Huffman-coded, with a table of its own. That is faster and smaller.
 */
export function deflate(bytes: Buffer, noisy: ByteRange[]): Buffer {
  if (bytes.length < SMALL) return deflateSync(bytes)
  if (noisy.length === 0) return deflateSync(bytes, { level: 3 })
  const parts = [ZLIB_HEADER]
  let done = 0
  const add = (end: number, options: ZlibOptions): void => {
    const piece = bytes.subarray(done, end)
    if (piece.length > 64)
      parts.push(deflateRawSync(piece, { ...options, finishFlush: constants.Z_SYNC_FLUSH }))
    else parts.push(Buffer.of(0, piece.length, 0, ~piece.length & 0xff, 0xff), piece)
    done = end
  }
  let previous = bytes.subarray(0, 0)
  for (const { start, end } of noisy) {
    if (start > done) add(start, { level: 1 })
    const stretch = bytes.subarray(start, end)
    // Where the clock gives the durations, `total` repeats `dur`.
    const repeats = stretch.length <= WINDOW && stretch.equals(previous)
    const dictionary = bytes.subarray(Math.max(0, start - WINDOW), start)
    add(end, repeats ? { level: 1, dictionary } : { strategy: constants.Z_HUFFMAN_ONLY })
    previous = stretch
  }
  add(bytes.length, { level: 1 })
  return Buffer.concat([...parts, LAST_BLOCK, adler32(bytes)])
}

function adler32(bytes: Buffer): Buffer {
  let a = 1
  let b = 0
  for (let at = 0; at < bytes.length; ) {
    // So many bytes cannot take the sums past 31 bits.
    const end = Math.min(bytes.length, at + 3800)
    for (; at + 4 <= end; at += 4) {
      const p = bytes[at]
      const q = bytes[at + 1]
      const r = bytes[at + 2]
      const s = bytes[at + 3]
      b = (b + 4 * (a + p) + 3 * q + 2 * r + s) | 0
      a = (a + p + q + r + s) | 0
    }
    for (; at < end; at++) {
      a = (a + bytes[at]) | 0
      b = (b + a) | 0
    }
    a %= 65521
    b %= 65521
  }
  return Buffer.of(b >> 8, b & 0xff, a >> 8, a & 0xff)
}
