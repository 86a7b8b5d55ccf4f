import { existsSync, readdirSync, rmSync, statSync } from 'node:fs'
import { InputError } from '../ftdc/input-error.js'
import { removeInterim } from '../ftdc/storage/interim.js'
import { listFiles } from './find-files.js'

export type IfExists = 'error' | 'append' | 'overwrite'

/** A new folder under `runs`, named by the time. */
export function defaultFolder(): string {
  const stem = `runs/${new Date().toISOString().slice(0, 19).replaceAll(':', '-')}`
  let folder = stem
  for (let number = 2; existsSync(folder) && readdirSync(folder).length > 0; number++)
    folder = `${stem}-${number}`
  return folder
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
  return () => {
    for (const file of earlier.filter((path) => path.endsWith('.ftdc'))) {
      rmSync(file)
      removeInterim(file)
    }
  }
}
