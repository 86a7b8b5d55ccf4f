// A second run of a script, which calls some of its tasks once.
import { groupBy } from '../../interchange/groups.js'
import type { Unit } from '../arms.js'
import type { Context } from '../context.js'
import { type Script, scriptsAmong } from '../programs.js'
import { withProcesses } from '../rounds/processes.js'
import { ScriptFailure } from '../script-failure.js'
import { programsToPart } from './sharing.js'
import { mergeTraces, type ScriptTrace, Tracing } from './trace.js'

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

/** Probes each script that is not yet `probed`, and adds what that shows to it. It returns the paths of those that came to more tasks. */
export async function probeAll(
  units: Unit[],
  probed: Set<Script>,
  whole: boolean,
  context: Context,
): Promise<string[]> {
  const arms = units.flatMap((unit) => unit.arms).filter((arm) => arm.kind === 'task')
  const tasks = groupBy(arms, ({ program }) => program)
  const fresh = [...tasks.keys()].filter((script) => !probed.has(script))
  const short: string[] = []
  const probeEach = async (scripts: Script[]): Promise<void> => {
    for (const script of scripts) {
      probed.add(script)
      const start = performance.now()
      const { trace, grew, ...names } = await probe(
        script,
        tasks.get(script)?.map(({ task }) => task) ?? [],
        context,
      )
      Object.assign(script, names, { trace: mergeTraces([script.trace, trace]) })
      script.spentMs += performance.now() - start
      if (grew) short.push(script.path)
    }
  }
  const toPart = (): Script[] =>
    whole ? fresh : scriptsAmong(programsToPart(units, false)).filter((script) => fresh.includes(script))
  const known = toPart()
  const together = fresh.filter((script) => !known.includes(script))
  // Both sides at once, as they will be measured. Those that this shows to share something are probed again.
  await Promise.all([...groupBy(together, ({ side }) => side.role).values()].map(probeEach))
  await probeEach(toPart())
  return short
}
