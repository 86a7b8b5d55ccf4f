import { mkdtempSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { InputError } from '../ftdc/input-error.js'
import { loadRun } from '../runs/load.js'
import { ScriptFailure, ScriptProcess } from './script-process.js'
import type { Limits, Side } from './side.js'

/** What one run of a script, without measuring, showed. */
export interface Script {
  side: Side
  /** From the side's folder. */
  path: string
  tasks: string[]
  /** Whether it only gets through when each of its tasks is called. */
  callOthers: boolean
  /** What a script without tasks recorded for itself, and where. That is its first replicate. */
  recorded?: { folder: string; names: string[] }
  failure?: ScriptFailure
}

/** Runs a script to its end, to learn its tasks. */
export async function discover(
  side: Side,
  path: string,
  limits: Limits,
  callOthers = false,
): Promise<Script> {
  const folder = mkdtempSync(join(limits.scratch, 'out-'))
  const child = new ScriptProcess(side, { script: resolve(side.cwd, path), callOthers }, folder, limits)
  const script: Script = { side, path, tasks: [], callOthers }
  try {
    for (let report = await child.next(); report !== undefined; report = await child.next()) {
      if (report.type === 'task') script.tasks.push(report.name)
    }
  } catch (error) {
    if (!(error instanceof ScriptFailure)) throw error
    // It may have been checking what its tasks left behind.
    if (script.tasks.length > 0 && !callOthers && !error.message.startsWith('hung'))
      return discover(side, path, limits, true)
    return { ...script, failure: error }
  }
  if (script.tasks.length > 0) return script
  try {
    const { benchmarks } = await loadRun([folder], { onWarning: () => {} })
    return benchmarks.length === 0
      ? script
      : { ...script, recorded: { folder, names: benchmarks.map(({ name }) => name) } }
  } catch (error) {
    if (error instanceof InputError) return script
    throw error
  }
}
