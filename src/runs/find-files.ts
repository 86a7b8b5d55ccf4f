import { existsSync } from 'node:fs'
import { readdir, realpath, stat } from 'node:fs/promises'
import { basename, join } from 'node:path'
import { InputError, unreadable } from '../ftdc/input-error.js'
import { olderParts, partNumber, wholeOf } from '../ftdc/storage/parts.js'
import { pathToRead } from '../ftdc/supervision.js'

const SERVER_FILE = /^metrics\.(\d{4}-\d\d-\d\dT[\d-]+Z-\d+|interim)$/
const byName: Intl.Collator = new Intl.Collator('en', { numeric: true })

/** Whether this is named as a MongoDB server names its diagnostic files. */
export function isServerFile(path: string): boolean {
  return SERVER_FILE.test(basename(path))
}

/** The files that these paths stand for, each once: a file itself, and a folder's FTDC files at any depth. */
export async function findFiles(paths: string[]): Promise<string[]> {
  const found = new Map<string, string>()
  for (const path of paths.map(pathToRead)) {
    try {
      const files = (await stat(path)).isDirectory() ? await listFiles(path, true) : withParts(path)
      if (files.length === 0) {
        throw new InputError(`${path} has no .ftdc files; record some with "perfrec run FILE --out ${path}"`)
      }
      // A pipe, such as /dev/stdin, has no real path.
      for (const file of files) found.set(await realpath(file).catch(() => file), file)
    } catch (error) {
      throw error instanceof InputError
        ? error
        : unreadable((error as NodeJS.ErrnoException).path ?? path, error)
    }
  }
  return [...found.values()]
}

/** Whether a folder holds the two sides of a comparison. */
export function hasSides(folder: string): boolean {
  return existsSync(join(folder, 'base')) && existsSync(join(folder, 'head'))
}

/** How the name of a profile ends. It tells ours from any that the user keeps in the same folder. */
export const PROFILE_ENDING = '.perfrec.cpuprofile'

export function listProfiles(folder: string, followLinks: boolean): Promise<string[]> {
  return listFiles(folder, followLinks, (path) => path.endsWith(PROFILE_ENDING))
}

function withParts(file: string): string[] {
  try {
    return [...olderParts(file), file]
  } catch {
    // A file can be readable in a folder that cannot be listed.
    return [file]
  }
}

function isRecording(path: string): boolean {
  return /\.ftdc$/i.test(path) || isServerFile(path)
}

/** The FTDC files in a folder, or those that are `wanted`, at any depth. */
export async function listFiles(
  folder: string,
  followLinks: boolean,
  wanted: (path: string) => boolean = isRecording,
  visited: Set<string> = new Set(),
): Promise<string[]> {
  const real = await realpath(folder)
  if (visited.has(real)) return []
  visited.add(real)
  const files: string[] = []
  const entries = await readdir(folder, { withFileTypes: true })
  for (const entry of entries.sort(
    (a, b) =>
      byName.compare(wholeOf(a.name), wholeOf(b.name)) || partNumber(a.name) - partNumber(b.name) || 0,
  )) {
    // `._x.ftdc` is what macOS puts beside a file in an archive.
    if (entry.name.startsWith('._') || entry.name === 'node_modules' || entry.name === '.git') continue
    const path = join(folder, entry.name)
    const target = followLinks && entry.isSymbolicLink() ? await stat(path).catch(() => entry) : entry
    if (target.isDirectory()) files.push(...(await listFiles(path, followLinks, wanted, visited)))
    else if (wanted(path)) files.push(path)
  }
  return files
}
