// The processes and temporary folders of one round, which end with it.
import { mkdtempSync } from 'node:fs'
import { join } from 'node:path'
import type { Context } from '../context.js'
import type { Launch, LaunchOptions } from '../launch.js'
import { discard } from '../scratch.js'
import { ScriptProcess } from '../script-process.js'

export interface Processes {
  start(script: Launch, options: LaunchOptions): ScriptProcess
  /** A new empty folder. */
  folder(): string
}

/** Calls `work`, and then kills the processes that it started and removes its folders. */
export async function withProcesses<Result>(
  context: Context,
  work: (processes: Processes) => Promise<Result>,
): Promise<Result> {
  const children: ScriptProcess[] = []
  const folders: string[] = []
  try {
    return await work({
      start: (script, options) => children[children.push(new ScriptProcess(script, options, context)) - 1],
      folder: () => folders[folders.push(mkdtempSync(join(context.scratch, 'out-'))) - 1],
    })
  } finally {
    await Promise.all(children.map((child) => child.close(0)))
    for (const folder of folders) discard(folder)
  }
}
