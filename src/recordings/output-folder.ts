// The folder that a run records into.
import { existsSync, mkdirSync, rmdirSync, rmSync, statSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { removeInterim } from '../ftdc/storage/interim.js'
import { Lock } from '../ftdc/storage/lock.js'
import { codeOf } from '../runtime/errors.js'
import { onExit } from '../runtime/exit.js'
import { InputError } from '../runtime/input-error.js'
import { foldersUp, isInside } from '../runtime/paths.js'
import { listFiles, listProfiles, PROFILE_PAGE } from './find-files.js'

export type IfExists = 'error' | 'append' | 'overwrite'

/** A lock is touched this often, so that a run on another host can tell that it is held. */
const TOUCH_MS = 3000

/** A folder that one run holds. */
export interface RunFolder {
  /** As the user knows it. */
  name: string
  path: string
  /** Deletes the earlier run, where that is to be overwritten. */
  clear(): void
  /** Lets other runs have the folder. It goes where this run made it and left it empty. */
  release(): void
}

/** Makes a new folder under `runs`, named by the time. A run that starts in the same second gets another. */
export function newFolder(cwd: string): Pick<RunFolder, 'name' | 'path' | 'release'> {
  const stem = `runs/${new Date().toISOString().slice(0, 19).replaceAll(':', '-')}`
  for (let number = 1; ; number++) {
    const name = number === 1 ? stem : `${stem}-${number}`
    const path = resolve(cwd, name)
    const made = mkdirSync(dirname(path), { recursive: true })
    try {
      mkdirSync(path)
      return { name, path, release: () => removeEmpty(path, made ?? path) }
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error
    }
  }
}

/** Takes `out`, or a new folder. It refuses one that holds an earlier run or is in use, unless told otherwise. */
export async function claimFolder(
  cwd: string,
  out: string | undefined,
  ifExists: IfExists,
): Promise<RunFolder> {
  const folder = out === undefined ? newFolder(cwd) : namedFolder(cwd, out)
  const { name, path } = folder
  const unlock = lockFolder(path)
  const release = (): void => {
    forgetExit()
    unlock?.()
    folder.release()
  }
  const forgetExit = onExit(release)
  try {
    if (unlock === undefined && ifExists !== 'append')
      throw new InputError(`${name} is in use by another run; choose another --out, or pass --append`)
    const earlier = ifExists === 'append' ? [] : await listFiles(path, false)
    if (earlier.length > 0 && ifExists === 'error')
      throw new InputError(
        `${name} holds an earlier run; choose another --out, or pass --append or --overwrite`,
      )
    const profiles =
      ifExists === 'overwrite' ? [...(await listProfiles(path, false)), join(path, PROFILE_PAGE)] : []
    return { name, path, release, clear: () => removeRun(earlier, profiles) }
  } catch (error) {
    release()
    throw error
  }
}

function namedFolder(cwd: string, name: string): ReturnType<typeof newFolder> {
  const path = resolve(cwd, name)
  if (existsSync(path) && !statSync(path).isDirectory())
    throw new InputError(`${name} is a file; --out takes a folder`)
  const made = mkdirSync(path, { recursive: true })
  return { name, path, release: () => made && removeEmpty(path, made) }
}

/** Returns the way to unlock the folder, or nothing where another run holds it. */
function lockFolder(path: string): (() => void) | undefined {
  try {
    const lock = new Lock(join(path, '.run'))
    const timer = setInterval(() => existsSync(join(path, '.run.lock')) && lock.touch(), TOUCH_MS).unref()
    return () => {
      clearInterval(timer)
      lock.release()
    }
  } catch {
    return undefined
  }
}

function removeRun(recordings: string[], profiles: string[]): void {
  for (const file of profiles) rmSync(file, { force: true })
  for (const file of recordings.filter((path) => path.endsWith('.ftdc'))) {
    rmSync(file, { force: true })
    removeInterim(file)
  }
}

/** Removes a folder and those around it up to `outermost`, as far as they are empty. */
function removeEmpty(path: string, outermost: string): void {
  try {
    for (const folder of foldersUp(path)) if (isInside(folder, outermost)) rmdirSync(folder)
  } catch {
    // It holds something, or is gone.
  }
}
