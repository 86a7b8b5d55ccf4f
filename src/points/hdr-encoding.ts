import { deflateSync, inflateSync } from 'node:zlib'
import { InputError } from '../ftdc/input-error.js'
import { READ_LIMITS } from '../ftdc/limits.js'
import { messageOf } from '../text/errors.js'
import { type Bucket, bucketAt, magnitudeOf, type SparseHistogram } from './sparse-histogram.js'

// HdrHistogram's V2 format. The library's own codec allocates and walks a histogram's whole range.
const COOKIE = 0x1c849313
const COMPRESSED_COOKIE = 0x1c849314
const COOKIE_MASK = ~0xf0
const HEADER_BYTES = 40

/** The standard compressed encoding, in base64, which every HdrHistogram library reads. */
export function encodeHistogram(histogram: SparseHistogram): string {
  const indices = histogram.indices()
  const bytes = Buffer.alloc(HEADER_BYTES + indices.length * 12)
  let at = HEADER_BYTES
  const write = (zigzag: number): void => {
    let rest = zigzag
    for (; rest > 0x7f; rest = Math.floor(rest / 128)) bytes[at++] = (rest % 128) | 0x80
    bytes[at++] = rest
  }
  let next = 0
  for (const index of indices) {
    // A negative count is a run of empty buckets.
    if (index > next) write(index - next === 1 ? 0 : 2 * (index - next) - 1)
    write(2 * histogram.countAt(index))
    next = index + 1
  }
  const highest = bucketAt(Math.max(2, next - 1), magnitudeOf(histogram.digits), 0).high
  bytes.writeInt32BE(COOKIE, 0)
  bytes.writeInt32BE(at - HEADER_BYTES, 4)
  bytes.writeInt32BE(histogram.digits, 12)
  bytes.writeBigInt64BE(1n, 16)
  bytes.writeBigInt64BE(highest < 2 ** 63 ? BigInt(highest) : 2n ** 63n - 1n, 24)
  bytes.writeDoubleBE(1, 32)
  const deflated = deflateSync(bytes.subarray(0, at))
  const head = Buffer.alloc(8)
  head.writeInt32BE(COMPRESSED_COOKIE, 0)
  head.writeInt32BE(deflated.length, 4)
  return Buffer.concat([head, deflated]).toString('base64')
}

/** Calls `visit` for each bucket in use, ascending, and returns the histogram's digits. */
export function decodeHistogram(text: string, visit: (bucket: Bucket) => void): number {
  const bytes = inflate(Buffer.from(text, 'base64'))
  if (!hasCookie(bytes, COOKIE, HEADER_BYTES)) throw malformed('it is not in the V2 format')
  const end = HEADER_BYTES + bytes.readUInt32BE(4)
  const digits = bytes.readInt32BE(12)
  const lowest = Number(bytes.readBigInt64BE(16))
  if (end > bytes.length || digits < 0 || digits > 5 || lowest < 1)
    throw malformed('its header is out of range')
  const magnitude = magnitudeOf(digits)
  for (let at = HEADER_BYTES, index = 0; at < end; ) {
    let zigzag = 0
    let scale = 1
    for (; at < end && bytes[at] > 0x7f; scale *= 128) zigzag += (bytes[at++] & 0x7f) * scale
    zigzag += bytes[at++] * scale
    if (at > end || !Number.isSafeInteger(zigzag)) throw malformed('a count is out of range')
    if (zigzag % 2 === 1) {
      index += (zigzag + 1) / 2
      continue
    }
    const bucket = bucketAt(index++, magnitude, zigzag / 2, lowest)
    if (bucket.low > 2 ** 63) throw malformed('a value is beyond an int64')
    if (bucket.count > 0) visit(bucket)
  }
  return digits
}

function inflate(bytes: Buffer): Buffer {
  if (!hasCookie(bytes, COMPRESSED_COOKIE, 8)) throw malformed('it is not in the compressed V2 format')
  try {
    return inflateSync(bytes.subarray(8), { maxOutputLength: READ_LIMITS.histogramBytes })
  } catch (error) {
    throw malformed(
      error instanceof RangeError
        ? `it is past the limit of ${READ_LIMITS.histogramBytes} bytes`
        : messageOf(error),
    )
  }
}

function hasCookie(bytes: Buffer, cookie: number, length: number): boolean {
  return bytes.length >= length && (bytes.readInt32BE(0) & COOKIE_MASK) === (cookie & COOKIE_MASK)
}

function malformed(cause: string): InputError {
  return new InputError(`a histogram cannot be read: ${cause}`)
}
