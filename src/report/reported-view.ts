// The figures that programs reported of themselves, in their own units.
import type { ReportedFigure } from '../analysis/reported.js'
import type { BenchmarkSummary } from '../analysis/summary/summary.js'
import type { BenchmarkComparison } from '../analysis/verdicts/judgement.js'
import { formatAmount, formatBytes, formatCount, formatTime, UNKNOWN } from '../text/units.js'
import type { Block } from './blocks.js'

export function formatReported(figure: ReportedFigure | undefined): string {
  if (figure === undefined) return UNKNOWN
  const { value, unit } = figure
  if (unit === 'ns') return formatTime(value)
  return unit === 'B/s' ? `${formatBytes(value)}/s` : `${formatAmount(value)} ${unit}`
}

export function reportedTable(benchmarks: BenchmarkSummary[]): Block[] {
  const rows = benchmarks.flatMap(({ name, reported, processes }) =>
    reported ? [[name, reported.better, formatReported(reported), formatCount(processes)]] : [],
  )
  const header = ['reported figure', 'better', 'mean', 'processes']
  return rows.length === 0 ? [] : [{ kind: 'table', header, textColumns: 2, rows }]
}

/** The rates of a comparison, whose main table has the time for one of what they count. */
export function rateTable(benchmarks: BenchmarkComparison[]): Block[] {
  const rows = benchmarks
    .filter(({ base, head }) => (head ?? base)?.reported?.better === 'higher')
    .map(({ name, base, head }) => [
      name,
      'higher',
      formatReported(base?.reported),
      formatReported(head?.reported),
    ])
  const header = ['reported rate', 'better', 'base', 'head']
  return rows.length === 0 ? [] : [{ kind: 'table', header, textColumns: 2, rows }]
}
