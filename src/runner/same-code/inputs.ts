// Compares what the two sides read.
import { readdirSync, readlinkSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { digestOf } from '../../baseline/files.js'
import type { Trees } from '../../baseline/trees.js'
import type { Aspect } from './format.js'

/** Files that native code is taken not to read: scripts, prose, and what is hidden. */
const NO_DATA = /\.([cm]?[jt]sx?|md)$|(^|\/)\./

/** Whether two paths give the same answer to one kind of read. Two that cannot be read do. */
export function readAlike(aspect: Aspect, base: string, head: string): boolean {
  return base === head || answerOf(aspect, base) === answerOf(aspect, head)
}

/** Whether the trees have the same files of data, of which native code may have read any. */
export function haveSameData({ base, head }: Trees): boolean {
  return [...new Set([...base.files, ...head.files])].every(
    (file) => NO_DATA.test(file) || readAlike('content', join(base.root, file), join(head.root, file)),
  )
}

function answerOf(aspect: Aspect, path: string): string | undefined {
  try {
    if (aspect === 'link') return readlinkSync(path)
    const stats = statSync(path)
    if (aspect === 'existence') return 'exists'
    if (stats.isFile()) return aspect === 'content' ? digestOf(path) : `${stats.size} bytes`
    if (aspect === 'size' || !stats.isDirectory()) return 'no file'
    const names = readdirSync(path, { recursive: aspect === 'tree', encoding: 'utf8' }).sort()
    // The content of a folder is asked for by copying it.
    return JSON.stringify(
      aspect === 'content' ? names.map((name) => [name, answerOf(aspect, join(path, name))]) : names,
    )
  } catch {
    return undefined
  }
}
