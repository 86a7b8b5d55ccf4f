// Keeps what a file held before a script changed it. The runner and its children share one folder for that.
import { createHash } from 'node:crypto'
import fs from 'node:fs'
import { join } from 'node:path'
import { uniqueId } from '../../runtime/ids.js'

const LARGEST_BYTES = 2 ** 26

// Taken before the tracer wraps them.
const { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } = fs

/** A new folder's path within the run's, where the backups outlive a run that is killed. */
export function backupFolder(out: string): string {
  return join(out, `.backups-${uniqueId()}`)
}

export function backupOf(path: string, folder: string): string {
  return join(folder, createHash('sha256').update(path).digest('hex'))
}

/** Only the first to come to a file finds the user's own content in it. */
export function backUp(path: string, folder: string): void {
  const backup = backupOf(path, folder)
  if (existsSync(`${backup}.path`)) return
  mkdirSync(folder, { recursive: true })
  writeFileSync(`${backup}.path`, path)
  const stats = statSync(path, { throwIfNoEntry: false })
  if (stats?.isFile() && stats.size <= LARGEST_BYTES) copyFileSync(path, backup)
}

/** The files that have a backup. */
export function backedUp(folder: string): string[] {
  return (existsSync(folder) ? readdirSync(folder) : [])
    .filter((name) => !name.endsWith('.path'))
    .map((name) => readFileSync(join(folder, `${name}.path`), 'utf8'))
}
