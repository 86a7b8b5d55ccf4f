// The one interceptor of `fs`. The tracer and the watcher both learn from it what a script does with files.
import fs from 'node:fs'
import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Aspect } from '../same-code/format.js'
import { intercept } from './intercept.js'

/** What a call learns of a path, or that it writes or removes it. A `pattern` may match any path. */
export type FileUse = Aspect | 'write' | 'pattern'

/** The functions of `fs`, by what they do with their first argument. */
const USES: Partial<Record<FileUse, string[]>> = {
  content: ['readFile', 'open', 'openAsBlob', 'copyFile', 'cp', 'link', 'rename'],
  size: ['stat', 'lstat'],
  existence: ['access', 'exists'],
  link: ['readlink'],
  write: ['writeFile', 'appendFile', 'truncate', 'rm', 'unlink', 'rename'],
}

/** Calls `listener` with the absolute path before each use of a file, in the three forms of each function. */
export function watchFileUses(listener: (use: FileUse, path: string) => void): void {
  const tell = (use: FileUse, given: unknown): void => {
    const path = pathIn(given)
    if (path !== undefined) listener(use, path)
  }
  for (const [use, names] of Object.entries(USES)) interceptFs(names, ([path]) => tell(use as FileUse, path))
  interceptFs(['copyFile', 'cp', 'rename'], ([, target]) => tell('write', target))
  interceptFs(['open'], ([path, flags]) => isForWriting(flags) && tell('write', path))
  interceptFs(['readdir', 'opendir'], ([path, options]) =>
    tell(Object(options).recursive ? 'tree' : 'listing', path),
  )
  interceptFs(['glob'], () => tell('pattern', '.'))
}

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
