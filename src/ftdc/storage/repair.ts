import { appendFileSync, closeSync, fstatSync, ftruncateSync, openSync, readSync } from 'node:fs'
import { DocumentType } from '../documents.js'
import { findStart, START_BYTES, startsAt } from '../framing.js'
import { READ_LIMITS } from '../limits.js'
import { NOTE_KEY } from '../metadata.js'
import { readInterim } from './interim.js'

/** A note's one field, as BSON has it. */
const NOTE_START = `\x03${NOTE_KEY}\0`

/** Readies a file for appending: cuts off a document that a crash left half written, and takes in its interim chunk. */
export function repairTail(file: string): void {
  const interim = readInterim(file)
  const descriptor = openSync(file, 'r+')
  try {
    const { size } = fstatSync(descriptor)
    const read = (offset: number, length: number): Buffer => {
      const bytes = Buffer.alloc(Math.min(length, size - offset))
      return bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, offset))
    }
    let offset = 0
    let lastChunk = -1
    let ownInterim = false
    /** The metadata in force, and whether a note follows it. */
    let metadata: Buffer | undefined
    let noted = false
    while (offset < size) {
      const head = read(offset, START_BYTES + 1)
      const length = startsAt(head, 0) ? head.readUInt32LE(0) : 0
      if (length <= START_BYTES || length > Math.min(size - offset, READ_LIMITS.documentBytes)) break
      if (head[START_BYTES] === DocumentType.chunk) lastChunk = offset
      else if (interim !== undefined) {
        const document = read(offset, length)
        ownInterim ||= document.includes(interim.recording)
        noted = document.includes(NOTE_START)
        if (!noted) metadata = document
      }
      offset += length
    }
    if (offset < size) {
      const rest = read(offset, READ_LIMITS.documentBytes)
      const begun =
        startsAt(rest, 0) || (rest.length < START_BYTES && (offset > 0 || rest.includes('\x09_id')))
      const more = findStart(rest, 1) >= 0
      if (offset === 0 && !begun && !more)
        throw new Error('it is no FTDC file, so nothing can be appended to it')
      // Damage in the middle is left for the reader, which finds what follows it.
      if (!begun || more) return
      ftruncateSync(descriptor, offset)
    }
    if (interim === undefined || !ownInterim || lastChunk >= interim.after || interim.after > offset) return
    // As the writer does, since MongoDB's Go library would take the note for the chunk's metadata.
    appendFileSync(file, noted && metadata ? Buffer.concat([metadata, interim.chunk]) : interim.chunk)
  } finally {
    closeSync(descriptor)
  }
}
