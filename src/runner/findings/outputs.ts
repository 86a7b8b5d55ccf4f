// The files that a script writes its results to. Under the runner, the figures that it gets are stand-ins.

import { copyFileSync, existsSync, mkdirSync, statSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import type { Finding } from '../../analysis/findings.js'
import { isInstalled, sameContent } from '../../baseline/files.js'
import { isInside, pathFrom, realPath } from '../../runtime/paths.js'
import { readText } from '../../runtime/text-file.js'
import { listed } from '../../text/lists.js'
import { backedUp, backUp, backupFolder, backupOf } from '../discovery/backups.js'
import type { Script } from '../script.js'

const RESULT_FILE = /(?<![\w./-])[\w./-]+\.(?:jsonl?|md|[ct]sv|txt|html|svg|ya?ml)\b/g

/** Warns of overwritten files, and keeps in the run folder what they held. */
export class Outputs {
  private readonly cwd: string
  private readonly out: string
  private readonly scratch: string
  private readonly backups: string
  private readonly caches: string = join(realPath(tmpdir()), 'tsx')
  private readonly judged: Set<string> = new Set()

  constructor(cwd: string, out: string, scratch: string) {
    this.cwd = cwd
    this.out = out
    this.scratch = scratch
    this.backups = backupFolder(scratch)
    mkdirSync(this.backups)
  }

  /** Backs up the files that a script names. It may write them through a shell, or only once it is measured. */
  expect(script: string): void {
    for (const name of readText(script)?.match(RESULT_FILE) ?? []) {
      for (const folder of [this.cwd, dirname(script)]) {
        const file = join(folder, name)
        if (existsSync(file)) backUp(file, this.backups)
      }
    }
  }

  /** What a script was seen to write once it had come to its tasks. */
  of({ path, side, trace, firstTaskAt }: Script): Finding[] {
    for (const file of trace.write) this.judged.add(file)
    if (firstTaskAt === undefined || isInside(side.cwd, this.scratch)) return []
    const files = [...trace.write].filter((file) => {
      const stats = this.isUsers(file) && existsSync(file) ? statSync(file) : undefined
      return stats?.isFile() && stats.mtimeMs > firstTaskAt + 1
    })
    const [who, folder] = side.role === 'base' ? [`${path} (base)`, 'base'] : [path, '']
    const say = (names: string): string =>
      `${who} writes ${names}, where its figures are now only placeholders`
    return this.report(files, side.cwd, folder, say)
  }

  /** All else that has changed, also where the run stopped before its scripts were looked at. */
  rest(): Finding[] {
    const open = backedUp(this.backups).filter((file) => !this.judged.has(file))
    for (const file of open) this.judged.add(file)
    const files = open.filter(
      (file) => this.isUsers(file) && !sameContent(file, backupOf(file, this.backups)),
    )
    const say = (names: string): string =>
      `${names} changed while the scripts ran, and any figures of theirs are only placeholders`
    return this.report(files, this.cwd, '', say)
  }

  private isUsers(file: string): boolean {
    return !isInside(file, this.scratch) && !isInstalled(file) && !realPath(file).startsWith(this.caches)
  }

  private report(files: string[], cwd: string, subfolder: string, say: (names: string) => string): Finding[] {
    if (files.length === 0) return []
    const folder = join(this.out, 'overwritten', subfolder)
    const kept = files.filter((file) => this.keep(file, pathFrom(cwd, file), folder))
    const ending = kept.length === 0 ? '' : `; the earlier content is kept in ${folder}`
    return [{ message: say(listed(files.map((file) => pathFrom(cwd, file)).sort())) + ending }]
  }

  private keep(file: string, name: string, folder: string): boolean {
    const backup = backupOf(file, this.backups)
    if (!existsSync(backup)) return false
    // With a suffix, it is never taken for a recording of this run.
    const copy = resolve(folder, name.replace(/^(\.\.\/|\w:\/)+/, '').replace(/\.ftdc$/i, '$&.old'))
    mkdirSync(dirname(copy), { recursive: true })
    // A second run into this folder would otherwise replace the real figures with placeholders.
    if (!existsSync(copy)) copyFileSync(backup, copy)
    return true
  }
}
