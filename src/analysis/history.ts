import { median } from '../statistics/descriptive.js'
import { ALLOCATED, forRatio } from './allocations.js'
import { findChangePoints } from './change-points.js'
import { environmentChanges } from './environments.js'
import type { Environment } from './measurements.js'
import { ALPHA } from './verdict.js'

export interface RunInfo extends Environment {
  path: string
  time: Date
}

/** One run's value for each benchmark, in nanoseconds or bytes. */
export interface RunValues {
  run: RunInfo
  values: Map<string, number>
}

export interface Shift {
  /** The first run at the new level: its place in `runs`, its path and its commit. */
  index: number
  run: string
  commit: string | null
  /** The medians of the levels, in nanoseconds or bytes. */
  before: number
  after: number
  ratio: number
  /** Whether the machine or the runtime changed at about that run too. */
  environmentChanged: boolean
}

export interface History {
  metric: string
  order: 'commit' | 'time' | 'given'
  runs: RunInfo[]
  /** A value is null where a run lacks the benchmark, or it failed. */
  benchmarks: { name: string; values: (number | null)[]; shifts: Shift[] }[]
  /** Where runs differ from the one before in machine or runtime. */
  warnings: string[]
}

export function buildHistory(ordered: RunValues[], order: History['order'], metric: string): History {
  const runs = ordered.map(({ run }) => run)
  const changes = runs.map((run, i) => environmentChanges(runs.slice(Math.max(0, i - 1), i), [run]))
  const names = [...new Set(ordered.flatMap(({ values }) => [...values.keys()]))]
  const positive = metric === ALLOCATED ? forRatio : (value: number): number => value
  const benchmarks = names.map((name) => {
    const values = ordered.map((run) => run.values.get(name) ?? null)
    const present = values.flatMap((value, index) => (value === null ? [] : [{ value, index }]))
    const points = findChangePoints(
      present.map(({ value }) => Math.log(positive(value))),
      ALPHA / names.length,
    )
    const edges = [0, ...points, present.length]
    const level = (i: number): number =>
      median(present.slice(edges[i], edges[i + 1]).map(({ value }) => value))
    const shifts = points.map((point, i): Shift => {
      const { index } = present[point]
      const environmentChanged = changes
        .slice(present[point - 1].index, index + 2)
        .some(({ length }) => length > 0)
      const [before, after] = [level(i), level(i + 1)]
      return {
        index,
        run: runs[index].path,
        commit: runs[index].commit ?? null,
        before,
        after,
        ratio: positive(after) / positive(before),
        environmentChanged,
      }
    })
    return { name, values, shifts }
  })
  const warnings = changes.flatMap((texts, i) => texts.map((text) => `at ${runs[i].path}, ${text}`))
  return { metric, order, runs, benchmarks, warnings }
}
