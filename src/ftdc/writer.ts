/// <reference lib="esnext.disposable" preserve="true" />
import { encodeChunk, encodeMetadata, type OpenChunk } from './chunk-encoder.js'
import { type Document, toBytes } from './documents.js'
import { describeRecording, mergeMetadata, NOTE_KEY } from './metadata.js'
import { SampleBuffer } from './sample-buffer.js'
import { Schema } from './schema.js'
import { tokenize } from './tokens.js'

/** What a writer has taken in and stored. */
export interface WriterInfo {
  /** The benchmark's name. */
  name: string
  metadata: Document
  /** Samples added, stored or not. */
  samples: number
  /** Chunks stored. */
  chunks: number
  /** Bytes stored. */
  bytes: number
}

/** Encodes samples as FTDC. */
export interface Writer extends Disposable {
  /** Adds a sample: an object, a Map or a point. A change of schema starts a new chunk. */
  add(document: object): void
  /** Adds or replaces fields of the metadata, for the samples that follow. */
  setMetadata(fields: Document): void
  readonly info: WriterInfo
  /** Stores the samples that still wait in the open chunk. */
  flush(): void
  /** Flushes and releases the file. Closing again does nothing. */
  close(): void
}

export interface WriterOptions {
  /** The benchmark's name. A file's is its stem by default. */
  name?: string
  /** Fields of your own for the metadata. */
  metadata?: Document
}

/** Where a writer's bytes go. */
export interface Store {
  /** Stores one whole document, or none of it. */
  write(document: Uint8Array): void
  close(): void
}

/** The first metadata of a recording. It throws for bad options, so call it before touching a file. */
export function initialMetadata(options: WriterOptions, defaultName: string): Document {
  const name = options.name ?? options.metadata?.name ?? defaultName
  if (typeof name !== 'string' || name === '')
    throw new TypeError('a name must be a string that is not empty')
  const metadata = mergeMetadata({ name, perfrec: describeRecording() }, { ...options.metadata, name })
  toBytes(metadata)
  return metadata
}

/** The writer behind files and memory. At most one chunk is open, so samples keep their order. */
export class FtdcWriter implements Writer {
  private readonly store: Store
  private metadata: Document
  private open: OpenChunk | undefined
  private buffer: SampleBuffer | undefined
  private closed = false
  private samples = 0
  private chunks = 0
  private size = 0

  constructor(store: Store, metadata: Document) {
    this.store = store
    this.metadata = metadata
    this.write(encodeMetadata(toBytes(metadata), Date.now()))
  }

  get info(): WriterInfo {
    const { metadata, chunks, size: bytes } = this
    const samples = this.samples + (this.open?.count ?? 0)
    return { name: String(metadata.name), metadata, samples, chunks, bytes }
  }

  add(document: object): void {
    const sample = tokenize(document)
    if (!this.buffer?.schema.accepts(sample))
      this.buffer = new SampleBuffer(new Schema(sample, this.buffer?.schema))
    const { buffer } = this
    this.claim(buffer)
    buffer.add(sample)
    if (buffer.count === buffer.schema.capacity) this.flush()
  }

  /** Makes `chunk` the open one. Its owner calls this before its first sample, and `flush` when it is full. */
  claim(chunk: OpenChunk): void {
    this.requireOpen()
    if (this.open === chunk) return
    this.flush()
    this.open = chunk
  }

  setMetadata(fields: Document): void {
    this.requireOpen()
    if (NOTE_KEY in fields) {
      this.write(encodeMetadata(toBytes(fields), Date.now()))
      return
    }
    const merged = mergeMetadata(this.metadata, fields)
    const document = encodeMetadata(toBytes(merged), Date.now())
    this.metadata = merged
    this.flush()
    this.write(document)
  }

  flush(): void {
    const { open } = this
    if (open === undefined || open.count === 0) return
    const document = encodeChunk(open, Date.now())
    this.samples += open.count
    open.clear()
    this.write(document)
    this.chunks++
  }

  close(): void {
    if (this.closed) return
    this.closed = true
    try {
      this.flush()
    } finally {
      this.store.close()
    }
  }

  [Symbol.dispose](): void {
    this.close()
  }

  private write(document: Uint8Array): void {
    this.store.write(document)
    this.size += document.length
  }

  private requireOpen(): void {
    if (this.closed) throw new Error(`the writer of "${this.info.name}" is closed; close it after endTest()`)
  }
}
