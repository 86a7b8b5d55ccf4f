// A second run of a script, which calls some of its tasks once.
import type { Context } from '../context.js'
import type { Script } from '../programs.js'
import { withProcesses } from '../rounds/processes.js'
import { ScriptFailure } from '../script-failure.js'
import { type ScriptTrace, Tracing } from './trace.js'

export interface Probed extends Pick<Script, 'unstable' | 'throwing' | 'stating' | 'pending'> {
  /** What the script and those tasks loaded and read. */
  trace: ScriptTrace
  /** Whether the script came to more tasks than it had before. */
  grew: boolean
}

export function probe(script: Script, tasks: string[], context: Context): Promise<Probed> {
  const tracing = new Tracing(context, true)
  return withProcesses(context, async ({ start, folder }) => {
    const child = start(script, { purpose: { mode: 'probe', tasks }, out: folder(), tracing })
    const names: string[] = []
    const throwing: string[] = []
    const stating: string[] = []
    const pending: Script['pending'] = []
    try {
      for (let report = await child.next(); report !== undefined; report = await child.next()) {
        if (report.type === 'task') names.push(report.name)
        if (report.type === 'probe-threw') throwing.push(report.name)
        if (report.type === 'probe-stated') stating.push(report.name)
        if (report.type === 'probe-pending') pending.push(report)
      }
    } catch (error) {
      // Measuring will meet the same failure, and put it down to its task.
      if (!(error instanceof ScriptFailure)) throw error
    }
    const [before, after] = [new Set(script.tasks), new Set(names)]
    const unstable = script.tasks.filter(
      (task, i) => !after.has(task) && i < names.length && !before.has(names[i]),
    )
    return {
      trace: tracing.read(),
      grew: names.length > script.tasks.length,
      unstable,
      throwing,
      stating,
      pending,
    }
  })
}
