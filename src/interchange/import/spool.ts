import { randomUUID } from 'node:crypto'
import { closeSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Store } from '../../ftdc/writer.js'
import { messageOf } from '../../runtime/errors.js'

const MOST_HELD_BYTES = 2 ** 24

interface Content {
  /** Where its earlier bytes are in the temporary file. */
  extents: { position: number; length: number }[]
  held: Uint8Array[]
}

/**
 * Holds the bytes of many files until all are complete: in memory, and past that in one temporary file. That
 * file has no name, so not even a kill leaves it behind.
 */
export class Spool {
  /** The size of all files together. */
  bytes = 0
  private readonly contents: Map<string, Content> = new Map()
  private readonly mostHeldBytes: number
  private spilledBytes = 0
  private descriptor: number | undefined

  constructor(mostHeldBytes: number = MOST_HELD_BYTES) {
    this.mostHeldBytes = mostHeldBytes
  }

  get paths(): string[] {
    return [...this.contents.keys()]
  }

  storeFor(path: string): Store {
    const content: Content = { extents: [], held: [] }
    this.contents.set(path, content)
    return {
      write: (document) => {
        content.held.push(document)
        this.bytes += document.length
        if (this.bytes - this.spilledBytes > this.mostHeldBytes) this.spill()
      },
      close: () => {},
    }
  }

  *read(path: string): Generator<Uint8Array> {
    const { extents, held } = this.contents.get(path) as Content
    for (const { position, length } of extents) {
      const bytes = Buffer.allocUnsafe(length)
      for (let done = 0; done < length; )
        done += readSync(this.descriptor as number, bytes, done, length - done, position + done)
      yield bytes
    }
    yield Buffer.concat(held)
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor)
    this.descriptor = undefined
  }

  private spill(): void {
    try {
      if (this.descriptor === undefined) {
        const path = join(tmpdir(), `perfrec-import-${randomUUID()}`)
        this.descriptor = openSync(path, 'wx+', 0o600)
        rmSync(path)
      }
      for (const { extents, held } of this.contents.values()) {
        if (held.length === 0) continue
        const bytes = Buffer.concat(held.splice(0))
        writeFileSync(this.descriptor, bytes)
        extents.push({ position: this.spilledBytes, length: bytes.length })
        this.spilledBytes += bytes.length
      }
    } catch (cause) {
      throw new Error(`cannot write to ${tmpdir()} (${messageOf(cause)}); set TMPDIR to a folder with room`, {
        cause,
      })
    }
  }
}
