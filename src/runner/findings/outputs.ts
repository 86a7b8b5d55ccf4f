import { constants, copyFileSync, existsSync, mkdirSync, statSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import type { Finding } from '../../analysis/findings.js'
import { isInstalled } from '../../baseline/files.js'
import { isInside, pathFrom, realPath } from '../../runtime/paths.js'
import { listed } from '../../text/lists.js'
import type { Script } from '../discovery.js'
import { backupFolder } from '../trace.js'
import { backupOf } from '../trace-format.js'

/**
 * Warns of the files that a script writes once it has come to its tasks, since the figures that it gets are
 * stand-ins, and keeps in the run folder what those files held.
 */
export function overwrittenOutputs(
  { path, side, trace, firstTaskAt }: Script,
  out: string,
  scratch: string,
): Finding[] {
  if (firstTaskAt === undefined || isInside(side.cwd, scratch)) return []
  const caches = join(realPath(tmpdir()), 'tsx')
  const files = [...trace.write].sort().filter((file) => {
    if (isInside(file, scratch) || isInstalled(file) || realPath(file).startsWith(caches)) return false
    const stats = existsSync(file) ? statSync(file) : undefined
    return stats?.isFile() && stats.mtimeMs > firstTaskAt + 1
  })
  if (files.length === 0) return []
  const folder = join(out, 'overwritten', side.role === 'base' ? 'base' : '')
  const kept = files.filter((file) => {
    const backup = backupOf(file, backupFolder(scratch))
    if (!existsSync(backup)) return false
    // With a suffix, it is never taken for a recording of this run.
    const name = pathFrom(side.cwd, file)
      .replace(/^(\.\.\/|\w:\/)+/, '')
      .replace(/\.ftdc$/i, '$&.old')
    const copy = resolve(folder, name)
    mkdirSync(dirname(copy), { recursive: true })
    // A second run into this folder would otherwise replace the real figures with placeholders.
    if (!existsSync(copy)) copyFileSync(backup, copy, constants.COPYFILE_EXCL)
    return true
  })
  const names = listed(files.map((file) => pathFrom(side.cwd, file)))
  const ending = kept.length === 0 ? '' : `; the earlier content is kept in ${folder}`
  const who = side.role === 'base' ? `${path} (base)` : path
  return [{ message: `${who} writes ${names}, where its figures are now only placeholders${ending}` }]
}
