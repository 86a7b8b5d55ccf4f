// The one interceptor of `fs`. The tracer and the watcher both learn from it what a script does with files.
import fs from 'node:fs'
import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Aspect } from '../same-code/format.js'
import { intercept } from './intercept.js'

/** Each is called before the use of a file, with its absolute path. What has no listener is not intercepted. */
export interface FileListeners {
  onRead?(aspect: Aspect, path: string): void
  /** Also for a file that is removed. */
  onWrite?(path: string, appends: boolean): void
  /** A pattern may match any path. */
  onGlob?(): void
}

/** By what each function of `fs` tells of its first argument. */
const READERS: Partial<Record<Aspect, string[]>> = {
  content: ['readFile', 'openAsBlob', 'copyFile', 'cp', 'link', 'rename'],
  size: ['stat', 'lstat'],
  existence: ['access', 'exists'],
  link: ['readlink'],
}

export function watchFileUses({ onRead, onWrite, onGlob }: FileListeners): void {
  if (onRead) watchReads(onRead)
  if (onWrite) watchWrites(onWrite)
  if (onGlob) interceptFs(['glob'], onGlob)
}

function watchReads(onRead: (aspect: Aspect, path: string) => void): void {
  const read = (aspect: Aspect, given: unknown): void => {
    const path = pathIn(given)
    if (path !== undefined) onRead(aspect, path)
  }
  for (const [aspect, names] of Object.entries(READERS))
    interceptFs(names, ([path]) => read(aspect as Aspect, path))
  interceptFs(['open'], ([path, flags]) => isAppending(flags) || read('content', path))
  interceptFs(['readdir', 'opendir'], ([path, options]) =>
    read(Object(options).recursive ? 'tree' : 'listing', path),
  )
}

function watchWrites(onWrite: NonNullable<FileListeners['onWrite']>): void {
  const write = (given: unknown, flags?: unknown): void => {
    const path = pathIn(given)
    if (path !== undefined) onWrite(path, isAppending(flags))
  }
  interceptFs(['truncate', 'rm', 'unlink', 'rename'], ([path]) => write(path))
  interceptFs(['writeFile'], ([path, , options]) => write(path, Object(options).flag))
  interceptFs(['appendFile'], ([path]) => write(path, 'a'))
  interceptFs(['copyFile', 'cp', 'rename'], ([, target]) => write(target))
  interceptFs(['open'], ([path, flags]) => isForWriting(flags) && write(path, flags))
}

function isAppending(flags: unknown): boolean {
  return flags === 'a' || flags === 'as'
}

/** Intercepts the callback, synchronous and promise forms of each function. */
function interceptFs(names: string[], before: (args: unknown[]) => void): void {
  for (const name of names) {
    intercept(fs, name, before)
    intercept(fs, `${name}Sync`, before)
    intercept(fs.promises, name, before)
  }
}

function isForWriting(flags: unknown): boolean {
  const { O_WRONLY, O_RDWR } = fs.constants
  if (typeof flags === 'number') return (flags & (O_WRONLY | O_RDWR)) !== 0
  return typeof flags === 'string' && /[wa+]/.test(flags)
}

/** The absolute path in an argument, which may be anything. The script's own call will say what is wrong with it. */
export function pathIn(given: unknown): string | undefined {
  try {
    const named = given instanceof URL ? fileURLToPath(given) : given
    return typeof named === 'string' || Buffer.isBuffer(named) ? resolve(String(named)) : undefined
  } catch {
    return undefined
  }
}
