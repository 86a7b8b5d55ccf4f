// The files that a script writes its results to. Under the runner, the figures that it gets are stand-ins.

import { copyFileSync, existsSync, mkdirSync, statSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import type { RunFinding } from '../../analysis/findings/run.js'
import { sameContent } from '../../baseline/files.js'
import { isInside, pathFrom, realPath } from '../../runtime/paths.js'
import { readText } from '../../runtime/text-file.js'
import type { Context } from '../context.js'
import { backedUp, backUp, backupOf } from '../discovery/backups.js'
import { isUsersFile } from '../discovery/trace.js'
import type { Program } from '../programs.js'
import { discard } from '../scratch.js'

const RESULT_FILE = /(?<![\w./-])[\w./-]+\.(?:jsonl?|md|[ct]sv|txt|html|svg|ya?ml)\b/g

/** Warns of overwritten files, and keeps in the run folder what they held. */
export class Outputs {
  private readonly cwd: string
  /** The run's folder, and its name for the user. */
  readonly folder: string
  private readonly name: string
  private readonly isTemporary: Context['isTemporary']
  private readonly backups: string
  private readonly judged: Set<string> = new Set()

  constructor({ cwd, out, isTemporary, backups }: Context, name: string) {
    this.cwd = cwd
    this.folder = out
    this.name = name
    this.isTemporary = isTemporary
    this.backups = backups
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

  /** The findings of `rescue`, for a caller that reports them. `finish` then leaves the script's files out. */
  of(program: Program): RunFinding[] {
    for (const file of program.trace.write) this.judged.add(file)
    return this.rescue(program)
  }

  /** Finds what a script was seen to write once it had come to its tasks, and keeps the earlier content. */
  rescue(program: Program): RunFinding[] {
    const { path, side, trace } = program
    const firstTaskAt = program.kind === 'script' ? program.firstTaskAt : undefined
    if (firstTaskAt === undefined || this.isTemporary(side.cwd)) return []
    const files = [...trace.write].filter((file) => {
      const stats = this.isUsers(file) && existsSync(file) ? statSync(file) : undefined
      // A file elsewhere that the tasks work on holds no results.
      const isWorkedOn = trace.change.has(realPath(file)) && !isInside(realPath(file), side.tree.root)
      return stats?.isFile() && stats.mtimeMs > firstTaskAt + 1 && !isWorkedOn
    })
    return this.report(files, side.cwd, side.role === 'base', path)
  }

  /** Finds all else that has changed, also where the run stopped early, and drops the backups. */
  finish(): RunFinding[] {
    const files = backedUp(this.backups).filter(
      (file) =>
        !this.judged.has(file) && this.isUsers(file) && !sameContent(file, backupOf(file, this.backups)),
    )
    const findings = this.report(files, this.cwd, false)
    discard(this.backups)
    return findings
  }

  private isUsers(file: string): boolean {
    return isUsersFile(file, { isTemporary: this.isTemporary })
  }

  private report(paths: string[], cwd: string, inBase: boolean, script?: string): RunFinding[] {
    if (paths.length === 0) return []
    const place = join('overwritten', inBase ? 'base' : '')
    const kept = paths.filter((path) => this.keep(path, pathFrom(cwd, path), join(this.folder, place)))
    const files = paths.map((path) => pathFrom(cwd, path)).sort()
    const keptIn = kept.length === 0 ? undefined : join(this.name, place)
    return [{ code: 'files-overwritten', script, inBase, files, keptIn }]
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
