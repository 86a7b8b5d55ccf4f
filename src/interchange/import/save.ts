import { randomUUID } from 'node:crypto'
import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { removeInterim } from '../../ftdc/storage/interim.js'
import { Lock } from '../../ftdc/storage/lock.js'
import { wholeOf } from '../../ftdc/storage/parts.js'
import { messageOf } from '../../runtime/errors.js'
import { InputError } from '../../runtime/input-error.js'
import { pathToWrite } from '../../runtime/run-variables.js'
import type { Spool } from './spool.js'

interface Draft {
  path: string
  temporary: string
  replaces: boolean
}

/** Writes all of a spool's files, or none. Each is complete, under another name, before any takes its place. */
export function saveFiles(spool: Spool, overwrite: boolean): void {
  const { paths } = spool
  const taken = overwrite ? undefined : paths.find((path) => existsSync(path))
  if (taken !== undefined) throw new InputError(`${taken} exists; choose another --out, or pass --overwrite`)
  const undo: (() => void)[] = []
  const drafts: Draft[] = []
  let current = ''
  try {
    for (current of paths) makeFolder(dirname(resolve(pathToWrite(current))), undo)
    for (current of paths) {
      const draft = writeDraft(pathToWrite(current), spool.read(current), undo)
      if (draft !== undefined) drafts.push(draft)
    }
    for (const { path, temporary, replaces } of drafts) {
      current = path
      renameSync(temporary, path)
      if (!replaces) undo.push(() => rmSync(path))
    }
  } catch (cause) {
    for (const step of undo.reverse()) {
      try {
        step()
      } catch {
        // The first failure is the one to report.
      }
    }
    throw new Error(`cannot write ${current}: ${messageOf(cause)}`, { cause })
  }
  removeRemains(drafts)
}

function makeFolder(folder: string, undo: (() => void)[]): void {
  if (existsSync(folder) || dirname(folder) === folder) return
  makeFolder(dirname(folder), undo)
  // Recursive, since another import may be making the same folder.
  mkdirSync(folder, { recursive: true })
  undo.push(() => rmdirSync(folder))
}

/** A pipe or a device is written directly, and has no draft. */
function writeDraft(given: string, content: Iterable<Uint8Array>, undo: (() => void)[]): Draft | undefined {
  const stats = statSync(given, { throwIfNoEntry: false })
  if (stats?.isDirectory()) throw new Error('it is a folder; choose another --out')
  if (stats !== undefined && !stats.isFile()) {
    write(given, content, undefined)
    return undefined
  }
  const path = stats === undefined ? resolve(given) : realpathSync(given)
  if (stats !== undefined) {
    accessSync(path, constants.W_OK)
    // It throws where a recording is still being written there.
    new Lock(path).release()
  }
  const temporary = join(dirname(path), `.perfrec-${randomUUID()}.tmp`)
  undo.push(() => rmSync(temporary, { force: true }))
  write(temporary, content, stats?.mode)
  return { path, temporary, replaces: stats !== undefined }
}

function write(path: string, content: Iterable<Uint8Array>, mode: number | undefined): void {
  const descriptor = openSync(path, 'w', mode)
  try {
    for (const bytes of content) writeFileSync(descriptor, bytes)
  } finally {
    closeSync(descriptor)
  }
}

/** Removes the interim files and older parts of what was replaced, which would be read with the new files. */
function removeRemains(drafts: Draft[]): void {
  const written = new Set(drafts.map(({ path }) => path))
  const replaced = new Set(drafts.filter(({ replaces }) => replaces).map(({ path }) => path))
  for (const path of replaced) removeInterim(path)
  for (const folder of new Set([...replaced].map((path) => dirname(path)))) {
    for (const path of readdirSync(folder).map((name) => join(folder, name)))
      if (!written.has(path) && replaced.has(wholeOf(path))) rmSync(path)
  }
}
