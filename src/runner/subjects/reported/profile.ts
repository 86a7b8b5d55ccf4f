// Profiles a script that times itself, in one whole run a side. A figure gets what ran since the one before it.
import { NS_PER_MS } from '../../../runtime/duration.js'
import { contrastOf, type ReportedArm, type Unit } from '../../arms.js'
import type { Change, Profiling } from '../../causes/plan.js'
import type { Profiled } from '../../protocol.js'
import { Seating } from '../../rounds/pinning.js'
import { ScriptFailure } from '../../script-failure.js'
import { type Figure, findFigure, type Reading, readFigures } from './figures.js'
import { runAtOnce } from './run.js'

/** Figures that are printed within so many milliseconds were measured before any of them was. */
const BURST_MS = 10

export function reportedProfiling(
  [unit]: Unit<ReportedArm>[],
  changes: Change[],
): { changes: Change[]; how: Profiling | string }[] {
  const arms = contrastOf(unit) ?? unit.arms
  if (arms.some(({ program }) => program.timing?.needsCore === 'threads'))
    return [
      { changes, how: 'it times itself and has other threads or processes, which a profile does not see' },
    ]
  const purpose = { mode: 'reported', instrument: 'profiler', ownTime: false } as const
  const how: Profiling = {
    launches: arms.map(({ program }) => ({ script: program, purpose })),
    length: 'all',
    wholeMs: Math.max(...arms.map(({ program }) => program.spentMs)),
    async profile({ children, arms: sides }): Promise<Profiled[]> {
      const endings = await runAtOnce(children, new Seating(false))
      // What they printed last comes through another pipe than their profiles.
      await new Promise((resolve) => setTimeout(resolve, BURST_MS))
      return endings.map(({ profile, timing }, i) => {
        const [{ side, output, transcript }, arm] = [children[i], arms[sides[i]]]
        if (profile === undefined) throw new ScriptFailure(side, { kind: 'left-early' }, output)
        const reading = readFigures(transcript, arm.program, timing)
        const stretches = changes.flatMap(({ name, measured }) => {
          const planned = arm.figures[arm.benchmarks.indexOf(name)]
          const spans = spansOf(planned && findFigure(planned, reading), reading)
          // A profile gives the shares, and the timed rounds their sum.
          return profile.stretches
            .filter(({ at = NaN }) => spans.some(([from, to]) => from < at && at <= to))
            .map((stretch) => ({
              ...stretch,
              task: name,
              calls: (stretch.ms * NS_PER_MS) / measured[sides[i]],
            }))
        })
        return { ...profile, stretches }
      })
    },
    namer: async () => (calls) => calls.task,
  }
  return [{ changes, how }]
}

/** The times of day in which a figure was measured, as far as its reports show. */
export function spansOf(
  figure: Figure | undefined,
  { figures }: Pick<Reading, 'figures'>,
): [number, number][] {
  const ends = figures.flatMap(({ reports }) => reports.map(({ to }) => to)).sort((a, b) => a - b)
  return (figure?.reports ?? []).map(({ from, to }) => {
    const burst = ends.findLastIndex((end, i) => end <= to && (i === 0 || end - ends[i - 1] > BURST_MS))
    return [from ?? ends[burst - 1] ?? 0, to]
  })
}
