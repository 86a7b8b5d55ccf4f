import { listedNames } from '../../text/lists.js'
import { ALLOCATED } from '../allocations.js'
import type { ProfileComparison } from '../causes/types.js'
import { environmentChanges, mixedCommits } from '../environments.js'
import { type Finding, relevantFindings } from '../findings.js'
import type { Benchmark, Replicate } from '../measurements.js'
import { type GateMetric, metricsFor } from '../metrics.js'
import { lossOf } from '../summary/losses.js'
import { hasClearChange } from './allocation-effect.js'
import { type BenchmarkComparison, causeOf, compareBenchmark } from './benchmark-comparison.js'
import { hasErrors } from './error-rates.js'
import type { Gate } from './gate.js'
import type { MetricComparison } from './metric-comparison.js'
import { ranSameCode, withoutShortChecks } from './pairs.js'
import { taskWarnings } from './task-warnings.js'
import { ALPHA, byVerdict } from './verdict.js'

export type { BenchmarkComparison }

export interface Comparison {
  /** False where any benchmark is `slower` or `failed`, unless `failOn` and `reportOnly` say otherwise. */
  passed: boolean
  /** False where any benchmark is `inconclusive`, is on one side only, or could not be measured. */
  decided: boolean
  /** Where several gate, their names with commas between them. */
  metric: string
  /** The chance that all intervals hold at once. */
  confidence: number
  /** Where the sides differ in machine or runtime, and every warning about what was measured or matched. */
  warnings: string[]
  /** Worst first. */
  benchmarks: BenchmarkComparison[]
}

/** A comparison, with what it takes to show it. */
export interface Judgement {
  comparison: Comparison
  gate: Gate
  /** What the gate's metrics are for these recordings. */
  metrics: GateMetric[]
  /** The scripts and tasks that could not be measured, and so have no row. */
  unmeasured: string[]
  /** The benchmarks whose allocations clearly changed. */
  allocationChanges?: Set<string>
  /** By benchmark, the units that clearly got worse and do not gate. */
  worseUnits?: Map<string, string[]>
  /** By benchmark, for those that were profiled. */
  profiles?: Map<string, ProfileComparison>
}

/** What one side recorded. */
export interface RecordedSide {
  benchmarks: Benchmark[]
  findings: Finding[]
}

/** A warning for each of the gate's patterns that fits nothing which was judged. */
export function unusedPatterns({ comparison, gate, unmeasured }: Judgement): string[] {
  return gate.unusedPatterns([...comparison.benchmarks.map(({ name }) => name), ...unmeasured])
}

/** Matches benchmarks by name, and judges each. */
export function compareBenchmarks(base: RecordedSide, head: RecordedSide, gate: Gate): Judgement {
  const [before, after] = replicatesByName(base, head)
  const findings = relevantFindings(head.findings, base.findings)
  const unmeasured = [...new Set(findings.flatMap((finding) => finding.unmeasured ?? []))]
  const [from, to] = [base, head].map((side) => side.benchmarks.flatMap(({ replicates }) => replicates))
  const metrics = metricsFor(gate.metrics, [...from, ...to])
  // Bonferroni's correction, and not Holm's, since it gives intervals that agree with the verdicts.
  const tested = head.benchmarks.filter(
    ({ name, replicates }) => before.has(name) && !ranSameCode(before.get(name) ?? [], replicates),
  )
  const alpha = ALPHA / Math.max(1, tested.length)
  const rules = {
    gate,
    metrics,
    alpha,
    withErrors: tested.filter(({ name, replicates }) =>
      hasErrors([...(before.get(name) ?? []), ...replicates]),
    ).length,
    outdated: new Set(findings.flatMap((finding) => finding.outdated ?? [])),
  }
  const assessed = [...new Set([...after.keys(), ...before.keys()])]
    .map((name) => compareBenchmark(name, before.get(name), after.get(name), rules, lossIn(after, name)))
    .sort((a, b) => byVerdict(a.benchmark, b.benchmark))
  const benchmarks = assessed.map(({ benchmark }) => benchmark)
  const [was, is] = [from, to].map((side) => side.map(({ environment }) => environment))
  const comparison = {
    passed:
      !benchmarks.some(({ name, verdict }) => gate.fails(name, verdict)) &&
      !unmeasured.some((name) => gate.fails(name, 'inconclusive')),
    decided: unmeasured.length === 0 && benchmarks.every(isDecided),
    metric: metrics.map(({ name }) => name).join(','),
    confidence: 1 - ALPHA,
    warnings: [
      ...findings.map(({ message }) => message),
      ...environmentChanges(was, is).map((change) => `${change}, which may explain a difference`),
      ...mixedCommits('base', base.benchmarks),
      ...mixedCommits('head', head.benchmarks),
      ...assessed.flatMap(({ benchmark: { name }, warnings }) => [
        ...taskWarnings(name, after.get(name), before.get(name)),
        ...lossInBase(name, before.get(name)),
        ...warnings.map((warning) => `${name}: ${warning}`),
      ]),
      ...metrics.flatMap((metric) => judgedWithout(metric, benchmarks)),
    ],
    benchmarks,
  }
  const inBytes = metrics.find(({ kind }) => kind === ALLOCATED)
  const changed = benchmarks.filter(
    ({ name, sameCode }) =>
      !sameCode &&
      hasClearChange(before.get(name) ?? [], after.get(name) ?? [], gate.thresholdOf(name, inBytes), alpha),
  )
  return {
    comparison,
    gate,
    metrics,
    unmeasured,
    allocationChanges: new Set(changed.map(({ name }) => name)),
    worseUnits: new Map(assessed.map(({ benchmark, worseUnits }) => [benchmark.name, worseUnits])),
  }
}

/** The replicates that count, on each side. */
function replicatesByName(base: RecordedSide, head: RecordedSide): Map<string, Replicate[]>[] {
  const [before, after] = [base, head].map(
    (side) => new Map(side.benchmarks.map(({ name, replicates }) => [name, replicates])),
  )
  for (const [name, replicates] of after) {
    const others = before.get(name)
    if (others === undefined) continue
    const [inBase, inHead] = withoutShortChecks(others, replicates)
    before.set(name, inBase)
    after.set(name, inHead)
  }
  return [before, after]
}

/** Whether it is known how a benchmark's speed changed. */
export function isDecided({ verdict, ratio, sameCode }: BenchmarkComparison): boolean {
  return verdict !== 'inconclusive' && (ratio !== null || sameCode)
}

/** One metric of one benchmark. */
export interface MetricResult extends Omit<MetricComparison, 'metric'> {
  metric: GateMetric
}

/** A benchmark's result for each metric, whether one gates or several. */
export function resultsOf(benchmark: BenchmarkComparison, metrics: GateMetric[]): MetricResult[] {
  const { base, head } = benchmark
  if (benchmark.metrics === undefined)
    return [{ ...benchmark, metric: metrics[0], base: base?.value ?? null, head: head?.value ?? null }]
  return benchmark.metrics.map((result) => ({
    ...result,
    metric: metrics.find(({ name }) => name === result.metric) as GateMetric,
  }))
}

/** A benchmark was not removed where the file or test that holds it failed, as "a.js" holds "a.js > parse". */
function lossIn(head: Map<string, Replicate[]>, benchmark: string): string | undefined {
  for (const [name, replicates] of head.has(benchmark) ? [] : head) {
    const cause = benchmark.startsWith(`${name} > `) ? causeOf(replicates) : undefined
    if (cause !== undefined) return `${name} failed: ${cause}`
  }
  return undefined
}

function lossInBase(name: string, base: Replicate[] = []): string[] {
  // One that failed has a reason of its own.
  const loss = base.some(({ measurements }) => measurements.failed) ? undefined : lossOf(base)
  return loss === undefined ? [] : [`${name}: the base is incomplete: ${loss}`]
}

function judgedWithout({ name }: GateMetric, benchmarks: BenchmarkComparison[]): string[] {
  const names = benchmarks
    .filter(({ base, head, metrics }) => base && head && metrics?.every(({ metric }) => metric !== name))
    .map((benchmark) => benchmark.name)
  return names.length === 0
    ? []
    : [`neither side has ${name} for ${listedNames(names)}, so only the other metrics gate there`]
}
