import { existsSync, mkdirSync, readdirSync, rmdirSync, rmSync, statSync } from 'node:fs'
import { resolve } from 'node:path'
import { removeInterim } from '../ftdc/storage/interim.js'
import { InputError } from '../runtime/input-error.js'
import { listFiles, listProfiles } from './find-files.js'

export type IfExists = 'error' | 'append' | 'overwrite'

/** A new folder under `runs`, named by the time. */
export function defaultFolder(): string {
  const stem = `runs/${new Date().toISOString().slice(0, 19).replaceAll(':', '-')}`
  let folder = stem
  for (let number = 2; existsSync(folder) && readdirSync(folder).length > 0; number++)
    folder = `${stem}-${number}`
  return folder
}

/** The same, and made at once, so that a run that starts in the same second gets another. It goes if it stays empty. */
export function reserveDefaultFolder(): string {
  const stem = defaultFolder()
  for (let number = 1; ; number++) {
    const folder = number === 1 ? stem : `${stem}-${number}`
    const made = mkdirSync(folder, { recursive: true })
    if (made === undefined) continue
    process.on('exit', () => {
      for (const each of new Set([resolve(folder), resolve(made)]))
        if (existsSync(each) && readdirSync(each).length === 0) rmdirSync(each)
    })
    return folder
  }
}

/** Refuses a folder with an earlier run, unless told otherwise. It returns what clears the way. */
export async function claimFolder(folder: string, ifExists: IfExists): Promise<() => void> {
  const stats = statSync(folder, { throwIfNoEntry: false })
  if (stats !== undefined && !stats.isDirectory())
    throw new InputError(`${folder} is a file; --out takes a folder`)
  const earlier = stats === undefined || ifExists === 'append' ? [] : await listFiles(folder, false)
  if (earlier.length > 0 && ifExists === 'error') {
    throw new InputError(
      `${folder} holds an earlier run; choose another --out, or pass --append or --overwrite`,
    )
  }
  const profiles = stats !== undefined && ifExists === 'overwrite' ? await listProfiles(folder, false) : []
  return () => {
    for (const file of profiles) rmSync(file, { force: true })
    for (const file of earlier.filter((path) => path.endsWith('.ftdc'))) {
      rmSync(file)
      removeInterim(file)
    }
  }
}
