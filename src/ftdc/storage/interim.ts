import { readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { encodeMetadata } from '../chunk-encoder.js'
import { fromBytes, isDocument, toBytes } from '../documents.js'
import { READ_LIMITS } from '../limits.js'
import { NOTE_KEY } from '../metadata.js'

/** The chunk that was still open in a file's writer. It counts only while the file has no chunk from `after` on. */
export interface Interim {
  recording: string
  /** The file's size when this was saved. */
  after: number
  chunk: Buffer
}

/** Replaces the interim file in one step, so that a crash leaves the old one or the new. */
export function saveInterim(file: string, { recording, after, chunk }: Interim): void {
  const note = encodeMetadata(toBytes({ [NOTE_KEY]: { kind: 'interim', recording, after } }), Date.now())
  writeFileSync(`${file}.interim.temp`, Buffer.concat([note, chunk]))
  renameSync(`${file}.interim.temp`, `${file}.interim`)
}

export function removeInterim(file: string): void {
  rmSync(`${file}.interim`, { force: true })
  rmSync(`${file}.interim.temp`, { force: true })
}

export function readInterim(file: string): Interim | undefined {
  try {
    const size = statSync(`${file}.interim`, { throwIfNoEntry: false })?.size ?? Infinity
    if (size > READ_LIMITS.documentBytes) return undefined
    const bytes = readFileSync(`${file}.interim`)
    const chunk = bytes.subarray(bytes.readUInt32LE(0))
    const { doc } = fromBytes(bytes.subarray(0, bytes.length - chunk.length))
    const note = isDocument(doc) ? doc[NOTE_KEY] : undefined
    if (!isDocument(note) || chunk.readUInt32LE(0) !== chunk.length) return undefined
    return { recording: String(note.recording), after: Number(note.after), chunk }
  } catch {
    // It was removed just now, or is none of ours.
    return undefined
  }
}
