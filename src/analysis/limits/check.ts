// Holds the benchmarks of one run to their limits.
import type { RecordedSide } from '../verdicts/comparison.js'
import type { Gate } from '../verdicts/gate.js'
import { Figures, type Lack } from './figures.js'
import { holds, type Limit } from './limit.js'
import type { LimitResult, WithLimits } from './result.js'

/** Why a limit cannot be checked. */
export type Obstacle = Lack | { code: 'no-benchmark' | 'no-match' | 'unmeasured' }

export type LimitCheck = {
  /** The benchmark, or the pattern, script or task that gave none. Empty where there is no benchmark at all. */
  name: string
  limit: Limit
  /** Whether its benchmark is report-only, so that it fails nothing. */
  excused: boolean
} & (
  | {
      status: 'holds' | 'broken'
      value: number
      /** The number of calls, where they are too few for the limit's percentile. */
      fewCalls?: number
    }
  | { status: 'unchecked'; value: null; obstacle: Obstacle }
)

/** Checks every limit. `elsewhere` has the run's benchmarks that are not in these files, which a pattern may be for. */
export function checkLimits(run: RecordedSide, gate: Gate, elsewhere: string[] = []): LimitCheck[] {
  const { limits } = gate
  const unchecked = (name: string, own: Limit[], obstacle: Obstacle, excused = false): LimitCheck[] =>
    [...new Map(own.map((limit) => [limit.text, limit])).values()].map((limit) => {
      return { name, limit, excused, status: 'unchecked', value: null, obstacle }
    })
  const measured = run.benchmarks.flatMap((benchmark) => {
    const { name } = benchmark
    const own = limits.of(name)
    if (own.length === 0) return []
    const [figures, excused] = [new Figures(benchmark), gate.isReportOnly(name)]
    return own.flatMap((limit): LimitCheck[] => {
      const value = figures.of(limit)
      if (typeof value !== 'number') return unchecked(name, [limit], value, excused)
      const fewCalls = figures.areTooFewFor(limit) ? figures.calls : undefined
      return [{ name, limit, excused, status: holds(limit, value) ? 'holds' : 'broken', value, fewCalls }]
    })
  })
  const lost = unmeasuredIn(run)
  // Any pattern may be for a benchmark of a script that was not measured.
  const unmeasured = [...lost].flatMap(([name, isScript]) =>
    unchecked(name, isScript ? limits.all : limits.of(name), { code: 'unmeasured' }, gate.isReportOnly(name)),
  )
  if (run.benchmarks.length === 0 && unmeasured.length === 0)
    return unchecked('', limits.all, { code: 'no-benchmark' })
  const unmatched = limits
    .unmatched([...namesIn(run), ...lost.keys(), ...elsewhere])
    .flatMap(([pattern, own]) => unchecked(pattern, own, { code: 'no-match' }))
  return [...measured, ...unmeasured, ...unmatched]
}

/** The benchmarks of a run, with those that its filter or shard left out. */
export function namesIn({ benchmarks, records = [] }: RecordedSide): string[] {
  return [...benchmarks.map(({ name }) => name), ...records.flatMap(({ omitted }) => omitted ?? [])]
}

/** Whether a check with this status stands in the way of a pass. */
export function anyIs(checks: LimitCheck[], wanted: 'broken' | 'unchecked'): boolean {
  return checks.some(({ status, excused }) => status === wanted && !excused)
}

/** These benchmarks, with the results of those that have limits. */
export function withLimitResults<Row extends { name: string }>(
  rows: Row[],
  checks: LimitCheck[],
): (Row & WithLimits)[] {
  const results = new Map<string, LimitResult[]>()
  for (const { name, limit, value, status } of checks)
    results.set(name, [...(results.get(name) ?? []), { limit: limit.text, value, holds: status === 'holds' }])
  return rows.map((row) => (results.has(row.name) ? { ...row, limits: results.get(row.name) } : row))
}

/** What could not be measured, and whether each is a whole script. One with a gate of its own still has figures. */
function unmeasuredIn({ findings }: RecordedSide): Map<string, boolean> {
  return new Map(
    findings.flatMap(({ code, benchmark, unmeasured }) =>
      unmeasured === undefined || code === 'own-gate' ? [] : [[unmeasured, benchmark === null] as const],
    ),
  )
}
