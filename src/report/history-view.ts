import type { History, RunInfo, Shift } from '../analysis/history.js'
import { plural } from '../text/units.js'
import type { Block, Cell } from './blocks.js'
import { formatStep, viewOf } from './metric-view.js'

const BARS = '▁▂▃▄▅▆▇█'
const MOST_BARS = 40
const MOST_WARNINGS = 8

export function historyBlocks(history: History): Block[] {
  const { format } = viewOf(history.metric)
  const rows = history.benchmarks.map(({ name, values, shifts }) => {
    const present = values.filter((value) => value !== null)
    return [
      name,
      sparkline(present),
      String(present.length),
      format(present[0] ?? null),
      format(present.at(-1) ?? null),
      String(shifts.length),
    ]
  })
  const [lead, ...rest] = shiftBlocks(history)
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

/** A headline, the shifts, and where the machine changed. */
export function shiftBlocks({ benchmarks, runs, order, metric, warnings }: History): Block[] {
  const shifts = benchmarks.flatMap(({ name, shifts }) =>
    shifts.map((shift) => shiftRow(name, shift, runs[shift.index], metric)),
  )
  const ordered = order === 'given' ? 'as given' : `by ${order}`
  const few = runs.length < 6 ? ' It takes 6 runs to find one.' : ''
  const blocks: Block[] = [
    {
      kind: 'text',
      text: `${plural(shifts.length, 'shift')} of the ${viewOf(metric).noun} in ${plural(runs.length, 'run')}, ordered ${ordered}.${few}`,
    },
  ]
  if (shifts.length > 0)
    blocks.push({
      kind: 'table',
      header: ['shift in', 'first at', 'run', 'before', 'after', 'change'],
      textColumns: 3,
      rows: shifts,
    })
  const more =
    warnings.length > MOST_WARNINGS ? [`and ${warnings.length - MOST_WARNINGS} more such changes`] : []
  return warnings.length === 0
    ? blocks
    : [...blocks, { kind: 'list', items: [...warnings.slice(0, MOST_WARNINGS), ...more] }]
}

export function runLabel({ commit, time }: RunInfo): string {
  return commit?.slice(0, 10) ?? time.toISOString().slice(0, 16).replace('T', ' ')
}

function shiftRow(
  name: string,
  { before, after, ratio, environmentChanged }: Shift,
  run: RunInfo,
  metric: string,
): Cell[] {
  const { format } = viewOf(metric)
  const place = environmentChanged ? `${run.path} (another machine or runtime)` : run.path
  return [
    name,
    runLabel(run),
    place,
    format(before),
    format(after),
    { text: formatStep(before, after, ratio), tone: ratio > 1 ? 'bad' : 'good' },
  ]
}

/** Every so many values as a bar, on a scale that leaves the odd outlier out and spans at least 10%. */
function sparkline(values: number[]): string {
  const sorted = values.toSorted((a, b) => a - b)
  const low = sorted[Math.floor(values.length * 0.05)]
  const high = Math.max(low * 1.1, sorted[Math.ceil(values.length * 0.95) - 1]) || 1
  const count = Math.min(MOST_BARS, values.length)
  return Array.from({ length: count }, (_, bar) => {
    const part = values
      .slice(Math.floor((bar * values.length) / count), Math.floor(((bar + 1) * values.length) / count))
      .sort((a, b) => a - b)
    return BARS[Math.max(0, Math.min(7, Math.round((7 * (part[part.length >> 1] - low)) / (high - low))))]
  }).join('')
}
