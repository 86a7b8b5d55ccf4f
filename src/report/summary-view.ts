import type { BenchmarkSummary, SeriesSummary, Summary } from '../analysis/summary/summary.js'
import { NS_PER_MS } from '../runtime/duration.js'
import {
  formatAmount,
  formatBytes,
  formatCount,
  formatRate,
  formatShare,
  formatTime,
  plural,
  UNKNOWN,
} from '../text/units.js'
import type { Block, Cell, Table } from './blocks.js'

/** A series with up to this many metrics has them listed; a larger one has them counted by group. */
const MOST_LISTED = 40
const UNITS_A_TABLE = 6

export function summaryBlocks({ benchmarks, series }: Summary): Block[] {
  const tables =
    benchmarks.length === 0
      ? []
      : [latencyTable(benchmarks), totalsTable(benchmarks), throughputTable(benchmarks)]
  const items = benchmarks.flatMap(remarksOn)
  return [
    ...tables.slice(0, 1),
    ...unitTables(benchmarks),
    ...tables.slice(1),
    ...usageTable(benchmarks.filter(({ cpuTime }) => cpuTime !== undefined)),
    ...benchmarks.filter(({ phases }) => phases.length > 0).map(phaseTable),
    ...(items.length === 0 ? [] : [{ kind: 'list', items } as const]),
    ...series.flatMap(seriesBlocks),
  ]
}

function nameCell({ name, failed, incomplete }: BenchmarkSummary): Cell {
  if (!failed && !incomplete) return name
  return { text: `${name} (${failed ? 'failed' : 'incomplete'})`, tone: 'bad' }
}

function table(
  header: string[],
  benchmarks: BenchmarkSummary[],
  cells: (b: BenchmarkSummary) => Cell[],
): Table {
  const rows = benchmarks.map((benchmark) => [nameCell(benchmark), ...cells(benchmark)])
  return { kind: 'table', header, textColumns: 1, rows }
}

export function latencyTable(benchmarks: BenchmarkSummary[]): Table {
  const header = ['benchmark', 'processes', 'iterations', 'mean', 'min', 'p50', 'p90', 'p99', 'p99.9', 'max']
  const counted = benchmarks.some(({ allocated }) => allocated !== null)
  return table(
    counted ? [...header, 'allocated'] : header,
    benchmarks,
    ({ processes, iterations, allocated, latency: { mean, min, p50, p90, p99, p999, max } }) => [
      formatCount(processes),
      formatCount(iterations),
      ...[mean, min, p50, p90, p99, p999, max].map(formatTime),
      ...(counted ? [formatBytes(allocated)] : []),
    ],
  )
}

function totalsTable(benchmarks: BenchmarkSummary[]): Table {
  const header = ['totals', 'operations', 'size', 'errors', 'duration', 'overhead', 'wall time', 'workers']
  return table(header, benchmarks, (benchmark) => {
    const { operations, size, errors, duration, overhead, wallTime, workers } = benchmark
    const times = isUntimed(benchmark) ? [null, null, null] : [duration, overhead, wallTime || null]
    return [
      formatCount(operations),
      formatBytes(size),
      { text: formatCount(errors), tone: errors > 0 ? 'bad' : undefined },
      ...times.map(formatTime),
      workers?.max ? [...new Set([workers.min, workers.max])].join('-') : UNKNOWN,
    ]
  })
}

/** A Go benchmark may report only units of its own. */
function isUntimed({ iterations, latency }: BenchmarkSummary): boolean {
  return iterations > 0 && latency.mean === null
}

/** Another tool's units, a column each. */
function unitTables(benchmarks: BenchmarkSummary[]): Table[] {
  const tables: { units: string[]; members: Set<BenchmarkSummary> }[] = []
  const places = new Map<string, number>()
  for (const benchmark of benchmarks) {
    for (const unit of Object.keys(benchmark.units ?? {})) {
      const at = places.get(unit) ?? Math.floor(places.size / UNITS_A_TABLE)
      tables[at] ??= { units: [], members: new Set() }
      if (!places.has(unit)) tables[at].units.push(unit)
      places.set(unit, at)
      tables[at].members.add(benchmark)
    }
  }
  return tables.map(({ units, members }) =>
    table(['units', ...units], [...members], ({ units: values = {} }) =>
      units.map((unit) => formatAmount(Object.hasOwn(values, unit) ? values[unit] : null)),
    ),
  )
}

function usageTable(commands: BenchmarkSummary[]): Table[] {
  const cells = ({ cpuTime = 0, peakMemory }: BenchmarkSummary): Cell[] => [
    formatTime(cpuTime),
    formatBytes(peakMemory ?? null),
  ]
  return commands.length === 0 ? [] : [table(['command', 'CPU time', 'peak memory'], commands, cells)]
}

function phaseTable({ name, phases, latency, duration }: BenchmarkSummary): Table {
  const rows = phases.map((phase) => [
    phase.name,
    formatShare(phase.share),
    formatTime(phase.mean),
    formatCount(phase.count),
  ])
  const outside = 1 - phases.reduce((sum, { share }) => sum + (share ?? 0), 0)
  if (outside >= 0.0005 && duration > 0)
    rows.push(['(in no phase)', formatShare(outside), formatTime(outside * (latency.mean ?? 0)), UNKNOWN])
  return {
    kind: 'table',
    header: [`phases of ${name}`, 'share', 'an iteration', 'count'],
    textColumns: 1,
    rows,
  }
}

/** The rates are over wall time. MongoDB's, in `rollups`, leave out the time before the first row. */
function throughputTable(benchmarks: BenchmarkSummary[]): Table {
  const header = ['throughput', 'iterations', 'operations', 'size', 'errors', 'time an op', 'size an op']
  const cells = ({ throughput, rollups }: BenchmarkSummary): Cell[] => [
    formatRate(throughput.iterations),
    formatRate(throughput.operations),
    formatRate(throughput.size, formatBytes),
    formatRate(throughput.errors),
    formatTime(rollups.AverageLatency),
    formatBytes(rollups.AverageSize),
  ]
  return { ...table(header, benchmarks, cells), folded: 'Throughput' }
}

export function remarksOn(benchmark: BenchmarkSummary): string[] {
  const { name, failure, loss, sampled, trimmed, batched, corrected, latency } = benchmark
  const remarks = failure === null ? [] : [failure]
  if (loss !== null) remarks.push(`${loss}; the figures cover what was stored`)
  if (sampled) remarks.push('its totals count only a random sample of the points, so it has no rates')
  if (trimmed) remarks.push('its oldest parts were rotated away; the percentiles cover those that are left')
  if (corrected) remarks.push('its percentiles are corrected for coordinated omission')
  if (batched) remarks.push('it is faster than the clock and was timed in batches, so it has no percentiles')
  else if (latency.p50 === null && latency.mean !== null)
    remarks.push('it holds sums and not single iterations, so it has no percentiles')
  return remarks.map((remark) => `${name}: ${remark}`)
}

export function seriesLead({ name, samples, start, end, metrics }: SeriesSummary): {
  kind: 'text'
  text: string
} {
  const span = `${start.toJSON()} to ${end.toJSON()} (${formatTime((end.getTime() - start.getTime()) * NS_PER_MS)})`
  return {
    kind: 'text',
    text: `${name}: ${plural(samples, 'sample')} of ${plural(metrics.length, 'metric')}, ${span}`,
  }
}

function seriesBlocks(series: SeriesSummary): Block[] {
  const { metrics } = series
  const lead = seriesLead(series)
  if (metrics.length <= MOST_LISTED) return [lead, { kind: 'text', text: metrics.join(', '), tone: 'quiet' }]
  const groups = new Map<string, number>()
  for (const path of metrics) {
    const keys = path.split('.')
    const group = keys.length === 1 ? path : `${keys.slice(0, Math.min(2, keys.length - 1)).join('.')}.*`
    groups.set(group, (groups.get(group) ?? 0) + 1)
  }
  const rows = [...groups].map(([group, count]) => [group, formatCount(count)])
  return [
    lead,
    { kind: 'table', header: ['metrics', 'count'], textColumns: 1, rows, folded: 'Metrics' },
    {
      kind: 'text',
      text: '--format json lists every path, and "perfrec export" gives their values.',
      tone: 'quiet',
    },
  ]
}
