import { closeSync, fstatSync, ftruncateSync, mkdirSync, openSync, writeSync } from 'node:fs'
import { dirname, parse } from 'node:path'
import { fileURLToPath } from 'node:url'
import { codeOf, messageOf } from './input-error.js'
import { FtdcWriter, initialMetadata, type Store, type Writer, type WriterOptions } from './writer.js'

export interface FileWriterOptions extends WriterOptions {
  /** What to do where the file exists. The default is `'replace'`. */
  ifExists?: 'replace' | 'append' | 'error'
}

const OPEN_FLAGS = { replace: 'w', append: 'a', error: 'wx' } as const

/** Opens an FTDC file for writing, and makes the folders that are missing. */
export function createFileWriter(path: string | URL, options: FileWriterOptions = {}): Writer {
  const file = path instanceof URL ? fileURLToPath(path) : path
  const { ifExists = 'replace' } = options
  if (!Object.hasOwn(OPEN_FLAGS, ifExists)) {
    throw new TypeError(`ifExists is "${ifExists}"; use "replace", "append" or "error"`)
  }
  const metadata = initialMetadata(options, parse(file).name)
  const store = new FileStore(file, OPEN_FLAGS[ifExists])
  try {
    return new FtdcWriter(store, metadata)
  } catch (error) {
    store.close()
    throw error
  }
}

class FileStore implements Store {
  private readonly path: string
  private readonly descriptor: number
  private size: number

  constructor(path: string, flags: string) {
    this.path = path
    try {
      mkdirSync(dirname(path), { recursive: true })
      this.descriptor = openSync(path, flags)
    } catch (error) {
      throw this.failure(error)
    }
    this.size = fstatSync(this.descriptor).size
  }

  write(document: Uint8Array): void {
    try {
      for (let done = 0; done < document.length; ) {
        done += writeSync(this.descriptor, document, done, document.length - done, this.size + done)
      }
      this.size += document.length
    } catch (error) {
      try {
        ftruncateSync(this.descriptor, this.size)
      } catch {
        // The reader skips a part of a document; the failed write is the error to report.
      }
      throw this.failure(error)
    }
  }

  close(): void {
    closeSync(this.descriptor)
  }

  private failure(cause: unknown): Error {
    const error = new Error(`cannot write ${this.path}: ${messageOf(cause)}`, { cause })
    return Object.assign(error, { code: codeOf(cause) })
  }
}
