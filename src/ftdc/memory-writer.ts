import { FtdcWriter, initialMetadata, type Writer, type WriterOptions } from './writer.js'

/** A writer that keeps its FTDC in memory. */
export interface MemoryWriter extends Writer {
  /** Flushes, and returns all that was written, as a file would hold it. */
  bytes(): Uint8Array
}

export function createMemoryWriter(options: WriterOptions = {}): MemoryWriter {
  const documents: Uint8Array[] = []
  const store = { write: (document: Uint8Array) => void documents.push(document), close: () => {} }
  const writer = new FtdcWriter(store, initialMetadata(options, 'benchmark'))
  return Object.assign(writer, {
    bytes(): Uint8Array {
      writer.flush()
      return Buffer.concat(documents)
    },
  })
}
