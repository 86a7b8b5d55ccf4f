import { median } from '../../statistics/descriptive.js'
import { describeChange, environmentChanges } from '../environments.js'
import type { Environment } from '../measurements.js'
import { formatValue } from '../metric-values.js'
import type { GateMetric } from '../metrics.js'
import type { Counted } from '../process-figures.js'
import { forRatio, isResource, stepOf } from '../resources.js'
import { standInForZero } from '../verdicts/unit-effect.js'
import { ALPHA } from '../verdicts/verdict.js'
import { findChangePoints } from './change-points.js'
import { findOffLevel } from './off-level.js'

export interface RunInfo extends Environment {
  path: string
  time: Date
}

/** One run's value for a benchmark and a metric. */
export interface RunValue {
  value: number
  /** The same with iterations for operations, and whether that is all that the run counted. */
  byIterations: number
  counted: Counted
}

export interface RunValues {
  run: RunInfo
  /** By benchmark, then by metric. */
  values: Map<string, Map<string, RunValue>>
}

export interface Shift {
  /** The first run at the new level: its place in `runs`, its path and its commit. */
  index: number
  run: string
  commit: string | null
  /** The medians of the levels. */
  before: number
  after: number
  /** Above 1 is worse. */
  ratio: number
  /** Whether the machine or the runtime changed at about that run too. */
  environmentChanged: boolean
}

/** One metric of one benchmark over the runs. */
export interface Trend {
  name: string
  /** Only where there are several. */
  metric?: string
  /** A value is null where a run lacks the benchmark, or it failed. */
  values: (number | null)[]
  shifts: Shift[]
  /** The latest runs, where they lie far off the level and are too few for a shift. `runs` is how many. */
  offLevel: (Shift & { runs: number }) | null
}

export interface History {
  /** Where there are several, their names with commas between them. */
  metric: string
  order: 'commit' | 'time' | 'given'
  runs: RunInfo[]
  benchmarks: Trend[]
  /** One for each trend whose latest runs are off the level; then where runs differ in machine or runtime. */
  warnings: string[]
}

/** A benchmark that none of the last so many runs has is gone, and has no latest runs. */
const RECENT = 3

export function buildHistory(ordered: RunValues[], order: History['order'], metrics: GateMetric[]): History {
  const runs = ordered.map(({ run }) => run)
  const changes = runs.map((run, i) =>
    environmentChanges(runs.slice(Math.max(0, i - 1), i), [run]).map(describeChange),
  )
  const series = [...new Set(ordered.flatMap(({ values }) => [...values.keys()]))]
    .flatMap((name) => metrics.map((metric) => ({ name, metric, values: seriesOf(ordered, name, metric) })))
    .filter(({ values }) => values.some((value) => value !== null))
  const benchmarks = series.map(({ name, metric, values }): Trend => {
    const present = values.flatMap((value, index) => (value === null ? [] : [{ value, index }]))
    const zero = standInForZero(present.map(({ value }) => value))
    const { kind } = metric
    // One step of a coarse figure may be rounding.
    const step = isResource(kind)
      ? stepOf(
          present.map(({ value }) => value),
          kind,
        )
      : undefined
    const positive = (value: number): number => (isResource(kind) ? forRatio(value, step) : value || zero)
    const isReal = ({ before, after }: Shift): boolean =>
      step === undefined || Math.abs(after - before) > step
    // Figures below 0 have no logarithm, and are only shown.
    const logs = present.some(({ value }) => value < 0)
      ? []
      : present.map(({ value }) => Math.log(positive(value)))
    const shiftAt = (from: number, point: number, to: number): Shift => {
      const { index } = present[point]
      const [before, after] = [present.slice(from, point), present.slice(point, to)].map((level) =>
        median(level.map(({ value }) => value)),
      )
      const [over, under] = (metric.higherIsBetter ? [before, after] : [after, before]).map(positive)
      return {
        index,
        run: runs[index].path,
        commit: runs[index].commit ?? null,
        before,
        after,
        ratio: over / under,
        environmentChanged: changes
          .slice(present[point - 1].index, index + 2)
          .some(({ length }) => length > 0),
      }
    }
    const points = findChangePoints(logs, ALPHA / series.length)
    const edges = [0, ...points, present.length]
    const isCurrent = values.slice(-RECENT).some((value) => value !== null)
    const off = isCurrent ? findOffLevel(logs, points.at(-1) ?? 0, ALPHA / series.length) : undefined
    const offLevel = off && { ...shiftAt(off.level, off.start, logs.length), runs: logs.length - off.start }
    return {
      name,
      ...(metrics.length > 1 && { metric: metric.name }),
      values,
      shifts: points.map((point, i) => shiftAt(edges[i], point, edges[i + 2])).filter(isReal),
      offLevel: offLevel && isReal(offLevel) ? offLevel : null,
    }
  })
  const warnings = [
    ...benchmarks.flatMap((trend, i) => offLevelWarning(trend, series[i].metric)),
    ...changes.flatMap((texts, i) => texts.map((text) => `at ${runs[i].path}, ${text}`)),
  ]
  return { metric: metrics.map(({ name }) => name).join(','), order, runs, benchmarks, warnings }
}

/** Operations count only where every run counted them, since starting to count is no shift. */
function seriesOf(ordered: RunValues[], name: string, metric: GateMetric): Trend['values'] {
  const all = ordered.map(({ values }) => values.get(name)?.get(metric.name))
  const key = all.some((each) => each?.counted === 'iterations') ? 'byIterations' : 'value'
  return all.map((each) => each?.[key] ?? null)
}

function offLevelWarning({ name, offLevel }: Trend, metric: GateMetric): string[] {
  if (offLevel === null) return []
  const { runs, run, before, after, environmentChanged } = offLevel
  const subject = runs === 1 ? `the latest run, ${run}, lies` : `the latest ${runs} runs, from ${run} on, lie`
  const figures = `its ${metric.name} is ${formatValue(after, metric)}, against ${formatValue(before, metric)}`
  return [
    `${name}: ${subject} far off the level: ${figures}${environmentChanged ? ', on another machine or runtime' : ''}`,
  ]
}
