// The columns of a summary's tables, and when each is worth showing.
import type { BenchmarkSummary } from '../analysis/summary/summary.js'
import { formatAmount, formatBytes, formatCount, formatRate, formatTime, UNKNOWN } from '../text/units.js'
import type { Cell } from './blocks.js'

export interface Column {
  heading: string
  cell(benchmark: BenchmarkSummary): Cell
  /** Whether the cell holds a figure that is not 0 and does not follow from another column. */
  matters(benchmark: BenchmarkSummary): boolean
}

type Figure = number | bigint | null

/** A difference of less than this share of the duration is rounding, or the recorder's own cost. */
const NEGLIGIBLE = 0.01

export const OVERVIEW: Column[] = [
  column('mean', ({ latency }) => latency.mean, formatTime, always),
  ...(['min', 'p50', 'p90', 'p99', 'p999', 'max'] as const).map((key) =>
    column(key.replace('999', '99.9'), ({ latency }) => latency[key], formatTime, iteratedAgain),
  ),
  { heading: 'throughput', cell: throughputCell, matters: (benchmark) => Boolean(throughputOf(benchmark)) },
  {
    heading: 'errors',
    cell: ({ errors }) => ({ text: formatCount(errors), tone: errors > 0 ? 'bad' : undefined }),
    matters: ({ errors }) => errors > 0,
  },
  column('allocated', ({ allocated }) => allocated, formatBytes, always),
  column('iterations', ({ iterations }) => iterations, formatCount, always),
  column('processes', ({ processes }) => processes, formatCount, always),
]

export const TOTALS: Column[] = [
  column('operations', ({ operations }) => operations, formatCount, hasOwnOperations),
  column('time/op', ({ rollups }) => rollups.AverageLatency, formatTime, hasOwnOperations),
  column('size', ({ size }) => size, formatBytes),
  column('size/op', ({ rollups }) => rollups.AverageSize, formatBytes),
  column('size/s', ({ throughput }) => throughput.size, formatBytes),
  column('duration', (each) => (isUntimed(each) ? null : each.duration), formatTime, hasOwnWallTime),
  column('overhead', (each) => (isUntimed(each) ? null : each.overhead), formatTime, hasOverhead),
  column('wall time', (each) => (isUntimed(each) ? null : each.wallTime || null), formatTime, hasOwnWallTime),
  {
    heading: 'workers',
    cell: ({ workers }) => (workers?.max ? [...new Set([workers.min, workers.max])].join('-') : UNKNOWN),
    matters: ({ workers }) => (workers?.max ?? 0) > 1,
  },
]

export const USAGE: Column[] = [
  column('CPU time', ({ cpuTime }) => cpuTime ?? null, formatTime, always),
  column('peak memory', ({ peakMemory }) => peakMemory ?? null, formatBytes),
]

/** For another tool's unit, in which 0 is a result like any other. */
export function unitColumn(unit: string): Column {
  const figureOf = ({ units = {} }: BenchmarkSummary): Figure =>
    Object.hasOwn(units, unit) ? units[unit] : null
  return column(unit, figureOf, formatAmount, always)
}

/** It matters where the figure is known and `wanted`: by default, where it is not 0. */
function column(
  heading: string,
  figureOf: (benchmark: BenchmarkSummary) => Figure,
  format: (figure: Figure) => string,
  wanted: Column['matters'] = (benchmark) => Number(figureOf(benchmark)) !== 0,
): Column {
  return {
    heading,
    cell: (benchmark) => format(figureOf(benchmark)),
    matters: (benchmark) => figureOf(benchmark) !== null && wanted(benchmark),
  }
}

/** Operations a second, as `--metric throughput` judges. Without any, iterations count. */
function throughputOf({ operations, throughput }: BenchmarkSummary): number | null {
  return operations > 0 ? throughput.operations : throughput.iterations
}

function throughputCell(benchmark: BenchmarkSummary): Cell {
  const noun = hasOwnOperations(benchmark) ? ' ops' : ''
  return formatRate(throughputOf(benchmark), (rate) => formatAmount(rate) + noun)
}

function always(): boolean {
  return true
}

function iteratedAgain({ iterations }: BenchmarkSummary): boolean {
  return iterations !== 1
}

function hasOwnOperations({ operations, iterations }: BenchmarkSummary): boolean {
  return operations > 0 && Number(operations) !== iterations
}

function hasOwnWallTime({ wallTime, duration }: BenchmarkSummary): boolean {
  return wallTime > 0 && Math.abs(wallTime - Number(duration)) > NEGLIGIBLE * Number(duration)
}

function hasOverhead({ overhead, duration }: BenchmarkSummary): boolean {
  return Number(overhead) > NEGLIGIBLE * Number(duration)
}

/** A Go benchmark may report only units of its own. */
function isUntimed({ iterations, latency }: BenchmarkSummary): boolean {
  return iterations > 0 && latency.mean === null
}
