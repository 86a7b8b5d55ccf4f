// Stores the figures of a round's runs, each as one process's recording.
import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { fileStem } from '../../../harnesses/names.js'
import { TaskRecording } from '../../../harnesses/task-recording.js'
import { NS_PER_MS } from '../../../runtime/duration.js'
import { uniqueId } from '../../../runtime/ids.js'
import type { CommandArm, ReportedArm } from '../../arms.js'
import type { Context } from '../../context.js'
import { ScriptFailure } from '../../script-failure.js'
import { processFields } from '../../store.js'
import type { RoundSettings, Stored } from '../kind.js'
import { type Figure, findFigure, type Reading } from './figures.js'

/** A recording counts whole nanoseconds, so a shorter figure is stored as so many calls as take this long. */
const SHORTEST_NS = 10_000

/** A script that reads the clock more often than this for each figure may be looping until a deadline. */
const POLLING = 20

/** What one run of an arm's program reported. */
export interface ReportedRun {
  arm: ReportedArm | CommandArm
  reading: Reading
  output: string
  /** How often it read a clock. */
  readings?: number
  /** What the speed gauge found meanwhile. */
  reference?: number
}

/** A benchmark's figure in its program's first run, and in this one. */
interface Found {
  name: string
  planned: Figure
  figure: Figure
}

/** `shared` is whether the runs took turns on one core. */
export function storeFigures(
  runs: ReportedRun[],
  shared: boolean,
  settings: RoundSettings,
  context: Context,
): Stored[] {
  const found = runs.map((run) => figuresOf(run, context))
  const round = uniqueId()
  const pair = new Set(runs.map(({ arm }) => arm.program.side.role)).size > 1 ? round : undefined
  return runs.map(({ arm: { program }, reading, readings = 0, reference }, i) => {
    const { side, path } = program
    const folder = join(settings.folderOf(side), fileStem(path))
    mkdirSync(folder, { recursive: true })
    // One figure a process has no percentiles.
    const own = { ...processFields(side), pair, batched: true }
    const isPolling = readings > POLLING * reading.figures.length
    for (const { name, planned, figure } of found[i]) {
      const { costNs, kind, unit, precision, units, allocated } = figure
      const recording = new TaskRecording(folder, name, { own })
      const calls = Math.ceil(SHORTEST_NS / costNs)
      recording.add((calls * costNs) / NS_PER_MS, calls)
      recording.addNote({
        kind: 'reported',
        unit,
        precision,
        units,
        polled: (isPolling && kind === 'time') || undefined,
      })
      if (allocated !== undefined) recording.addNote({ kind: 'allocation', calls: 1, bytes: allocated })
      if (reference !== undefined) recording.addNote({ kind: 'usage', reference })
      if (pair !== undefined && shared)
        recording.addNote({
          kind: 'turns',
          pair,
          pinned: true,
          calls: [calls],
          durations: [Math.round(calls * costNs)],
        })
      if (settings.rank)
        recording.addNote({ kind: 'rival', group: groupOf(planned, path, runs, settings), round })
      recording.close()
    }
    return { side, path: folder }
  })
}

/** A run's figures by their benchmarks' names. It warns of those that the program's first run had, and this lacks. */
function figuresOf({ arm, reading, output }: ReportedRun, context: Context): Found[] {
  const { program, benchmarks, figures = [] } = arm
  const found = figures.map((figure) => findFigure(figure, reading))
  if (reading.figures.length === 0) throw new ScriptFailure(program.side, { kind: 'no-figures' }, output)
  for (const benchmark of benchmarks.filter((_, i) => found[i] === undefined))
    context.onFinding({
      code: 'unstable-name',
      script: program.path,
      of: 'figure',
      benchmark,
      unmeasured: benchmark,
    })
  return found.flatMap((figure, i) => (figure ? { name: benchmarks[i], planned: figures[i], figure } : []))
}

/**
 * A figure's rivals: its namesakes in rival commands, or else its neighbours under one heading. Times and rates are not
 * ranked against each other.
 */
function groupOf(
  { name, heading, unit }: Figure,
  path: string,
  runs: ReportedRun[],
  { group }: RoundSettings,
): string {
  if (group !== undefined) return runs.every(({ arm }) => arm.benchmarks.length === 1) ? group : name
  const isMixed = runs[0].arm.figures?.some((other) => other.heading === heading && other.unit !== unit)
  return `${[path, heading].filter(Boolean).join(' > ')}${isMixed ? ` (${unit})` : ''}`
}
