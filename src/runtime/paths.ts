import { realpathSync } from 'node:fs'
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path'

/** A folder and all that hold it, from the inside out. */
export function foldersUp(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...foldersUp(dirname(folder))]
}

/** Whether a path is this folder, or lies in it. */
export function isInside(path: string, folder: string): boolean {
  const rest = relative(folder, path)
  return rest !== '..' && !rest.startsWith(`..${sep}`) && !isAbsolute(rest)
}

/** The same place under `to` as `path` has under `from`; nothing where it lies outside. */
export function rebasePath(path: string, from: string, to: string): string | undefined {
  return isInside(path, from) ? join(to, relative(from, path)) : undefined
}

/** The path from a folder, with forward slashes. */
export function pathFrom(folder: string, path: string): string {
  return relative(folder, path).replaceAll(sep, '/') || '.'
}

/** A path with its links followed, as far as it exists. */
export function realPath(path: string): string {
  try {
    return realpathSync.native(path)
  } catch {
    return dirname(path) === path ? path : join(realPath(dirname(path)), basename(path))
  }
}

/**
 * An absolute path without the links that lead to `folder`, which is a real path. On macOS, /tmp and /var are such
 * links. Links within the folder stay, and so does a path that never enters it.
 */
export function enteredAt(path: string, folder: string): string {
  const entry = foldersUp(resolve(path)).findLast((each) => isInside(realPath(each), folder))
  return entry === undefined ? resolve(path) : join(realPath(entry), relative(entry, path))
}
