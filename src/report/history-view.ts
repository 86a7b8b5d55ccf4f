import type { History, RunInfo, Shift, Trend } from '../analysis/history/history.js'
import { formatValue } from '../analysis/metric-values.js'
import type { GateMetric } from '../analysis/metrics.js'
import { plural } from '../text/units.js'
import type { Block, Cell, Tone } from './blocks.js'
import { formatStep, nounOf, plainRatio } from './metric-view.js'

const BARS = '▁▂▃▄▅▆▇█'
const MOST_BARS = 40
const MOST_WARNINGS = 8

export function historyBlocks(history: History, metrics: GateMetric[]): Block[] {
  const rows = history.benchmarks.map((trend): Cell[] => {
    const { values, shifts, offLevel } = trend
    const metric = metricOf(trend, metrics)
    const present = values.filter((value) => value !== null)
    return [
      trendLabel(trend),
      sparkline(present, offLevel?.runs ?? 0),
      String(present.length),
      formatValue(present[0] ?? null, metric),
      { text: formatValue(present.at(-1) ?? null, metric), tone: offLevel ? toneOf(offLevel) : undefined },
      String(shifts.length),
    ]
  })
  const [lead, ...rest] = shiftBlocks(history, metrics)
  return [
    lead,
    {
      kind: 'table',
      header: ['benchmark', 'trend', 'runs', 'first', 'latest', 'shifts'],
      textColumns: 2,
      rows,
    },
    ...rest,
  ]
}

/** A headline, the shifts, the latest runs that are off the level, and where the machine changed. */
export function shiftBlocks({ benchmarks, runs, order, warnings }: History, metrics: GateMetric[]): Block[] {
  const shifts = benchmarks.flatMap((trend) =>
    trend.shifts.map((shift) =>
      shiftRow(trendLabel(trend), shift, runs[shift.index], metricOf(trend, metrics)),
    ),
  )
  const off = benchmarks.filter(({ offLevel }) => offLevel !== null)
  const names = new Set(off.map(({ name }) => name))
  const latest =
    off.length === 0 ? '' : ` The latest runs of ${plural(names.size, 'benchmark')} lie far off the level.`
  const ordered = order === 'given' ? 'as given' : `by ${order}`
  const few = runs.length < 6 ? ' It takes 6 runs to find one.' : ''
  const blocks: Block[] = [
    {
      kind: 'text',
      text: `${plural(shifts.length, 'shift')} of the ${metrics.map(nounOf).join(' and the ')} in ${plural(runs.length, 'run')}, ordered ${ordered}.${few}${latest}`,
      ...(off.length > 0 && { tone: 'unsure' }),
    },
  ]
  if (shifts.length > 0)
    blocks.push({
      kind: 'table',
      header: ['shift in', 'first at', 'run', 'before', 'after', 'change'],
      textColumns: 3,
      rows: shifts,
    })
  const shown = off.length + MOST_WARNINGS
  const more = warnings.length > shown ? [`and ${warnings.length - shown} more such changes`] : []
  return warnings.length === 0
    ? blocks
    : [...blocks, { kind: 'list', items: [...warnings.slice(0, shown), ...more] }]
}

export function metricOf(trend: Trend, metrics: GateMetric[]): GateMetric {
  return metrics.find(({ name }) => name === trend.metric) ?? metrics[0]
}

export function trendLabel({ name, metric }: Trend): string {
  return metric === undefined ? name : `${name} (${metric})`
}

export function stepOf({ before, after, ratio }: Shift, metric: GateMetric): string {
  return formatStep(before, after, plainRatio(ratio, metric))
}

function toneOf({ ratio }: Shift): Tone {
  return ratio > 1 ? 'bad' : 'good'
}

export function runLabel({ commit, time }: RunInfo): string {
  return commit?.slice(0, 10) ?? time.toISOString().slice(0, 16).replace('T', ' ')
}

function shiftRow(name: string, shift: Shift, run: RunInfo, metric: GateMetric): Cell[] {
  return [
    name,
    runLabel(run),
    shift.environmentChanged ? `${run.path} (another machine or runtime)` : run.path,
    formatValue(shift.before, metric),
    formatValue(shift.after, metric),
    { text: stepOf(shift, metric), tone: toneOf(shift) },
  ]
}

/**
 * Every so many values as a bar, on a scale that leaves the odd outlier out and spans at least 10%. The `latest`
 * so many are off the level, and are always in the scale and in the last bar.
 */
function sparkline(values: number[], latest: number): string {
  const sorted = values.toSorted((a, b) => a - b)
  const off = values.slice(values.length - latest)
  const low = Math.min(sorted[Math.floor(values.length * 0.05)], ...off)
  const high = Math.max(low + Math.abs(low) / 10, sorted[Math.ceil(values.length * 0.95) - 1], ...off) || 1
  const count = Math.min(MOST_BARS, values.length)
  return Array.from({ length: count }, (_, bar) => {
    const part = values
      .slice(Math.floor((bar * values.length) / count), Math.floor(((bar + 1) * values.length) / count))
      .sort((a, b) => a - b)
    const value = (bar === count - 1 ? off.at(-1) : undefined) ?? part[part.length >> 1]
    return BARS[Math.max(0, Math.min(7, Math.round((7 * (value - low)) / (high - low))))]
  }).join('')
}
