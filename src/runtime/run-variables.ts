// How `perfrec run` steers the files that a script writes itself. Variables reach its threads and processes too.
import { existsSync } from 'node:fs'
import { join, parse, relative, resolve } from 'node:path'
import { isInside } from './paths.js'
import { optionalVariable } from './permissions.js'

/** `PAIR/ROLE`: the script's run is one side of a pair. */
export const PAIR_VARIABLE = 'PERFREC_PAIR'

/** `base` or `head`, for scripts, commands, builds and installs. Users rely on its name. */
export const SIDE_VARIABLE = 'PERFREC_SIDE'

/** A folder in `PERFREC_OUT` for the files that the script would write outside that. */
export const REDIRECT_VARIABLE = 'PERFREC_REDIRECT'

/** An id of one start of a script. Rounds may run at the same time, and this keeps their processes apart. */
export const LAUNCH_VARIABLE = 'PERFREC_LAUNCH'

export function launchId(): string | undefined {
  return optionalVariable(LAUNCH_VARIABLE)
}

/** Fields for the metadata. All processes of one side of a pair are one replicate. */
export function pairFields(): { pair: string; process: string } | undefined {
  const given = optionalVariable(PAIR_VARIABLE)
  return given ? { pair: given.split('/')[0], process: given } : undefined
}

export function pathToWrite(path: string): string {
  const [out, folder] = ['PERFREC_OUT', REDIRECT_VARIABLE].map(optionalVariable)
  const full = resolve(path)
  if (!out || !folder || isInside(full, out)) return path
  return join(folder, relative(isInside(full, '.') ? '.' : parse(full).root, full))
}

/** So that a script can read what it has recorded. */
export function pathToRead(path: string): string {
  const written = pathToWrite(path)
  return written !== path && existsSync(written) ? written : path
}
