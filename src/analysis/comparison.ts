import { median, sum } from '../statistics/descriptive.js'
import { incompleteBeta } from '../statistics/student.js'
import { ALLOCATED, allocatedBy, HOW_TO_COUNT, hasClearChange } from './allocations.js'
import type { Cause, ProfileComparison } from './causes/types.js'
import { doubtsAbout } from './doubts.js'
import { type Effect, effectOf, valuesOf } from './effect.js'
import { environmentChanges } from './environments.js'
import { type Finding, relevantFindings } from './findings.js'
import type { Gate } from './gate.js'
import type { Benchmark, Replicate } from './measurements.js'
import { ranSameCode, withoutShortChecks } from './pairs.js'
import { comparePhases, type PhaseComparisons } from './phases.js'
import { explain } from './reasons.js'
import { type Usage, usageOf } from './usage.js'
import { ALPHA, bandOf, judge, type Verdict } from './verdict.js'

/** What one side measured of a benchmark. */
export interface Side extends Usage {
  /** The metric: the median over the processes, or for nanoseconds in lockstep their geometric mean. */
  value: number | null
  /** Bytes allocated a call: the median over the processes. Null where they were not counted. */
  allocated: number | null
  processes: number
  iterations: number
  errors: number
  failed: boolean
  incomplete: boolean
}

export interface BenchmarkComparison extends PhaseComparisons {
  name: string
  verdict: Verdict
  /** Head over base, in the metric: above 1 is worse. */
  ratio: number | null
  /** The ends of the ratio's interval. */
  low: number | null
  high: number | null
  /** In percent. */
  threshold: number
  /** `unchanged` means that the interval lies within this many percent. */
  band: number
  method: Effect['method'] | null
  /** Why the verdict is what it is, or what would settle it. */
  reason: string | null
  /** True where both sides ran the same code on the same data. It is then `unchanged`, with no ratio. */
  sameCode: boolean
  /** Where a `slower` or `faster` benchmark's time changed, largest first. Empty where nothing stands out. */
  causes: Cause[]
  base: Side | null
  head: Side | null
}

export interface Comparison {
  /** False where any benchmark is `slower` or `failed`, unless `failOn` and `reportOnly` say otherwise. */
  passed: boolean
  /** False where any benchmark is `inconclusive`, is on one side only, or could not be measured. */
  decided: boolean
  metric: string
  /** The chance that all intervals hold at once. */
  confidence: number
  /** Where the sides differ in machine or runtime, and every doubt about what was measured or matched. */
  warnings: string[]
  /** Worst first. */
  benchmarks: BenchmarkComparison[]
}

/** A comparison, with what it takes to show it. */
export interface Judgement {
  comparison: Comparison
  gate: Gate
  /** The scripts and tasks that could not be measured, and so have no row. */
  unmeasured: string[]
  /** The benchmarks whose allocations clearly changed. */
  allocationChanges?: Set<string>
  /** By benchmark, for those that were profiled. */
  profiles?: Map<string, ProfileComparison>
}

/** What one side recorded. */
export interface Recorded {
  benchmarks: Benchmark[]
  findings: Finding[]
}

const WORST_FIRST: Verdict[] = ['failed', 'slower', 'inconclusive', 'faster', 'unchanged', 'added', 'removed']

/** A warning for each of the gate's patterns that fits nothing which was judged. */
export function unusedPatterns({ comparison, gate, unmeasured }: Judgement): string[] {
  return gate.unusedPatterns([...comparison.benchmarks.map(({ name }) => name), ...unmeasured])
}

/** Matches benchmarks by name, and judges each. */
export function compareBenchmarks(base: Recorded, head: Recorded, gate: Gate): Judgement {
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
  const findings = relevantFindings(head.findings, base.findings)
  const outdated = new Set(findings.flatMap((finding) => finding.outdated ?? []))
  const unmeasured = [...new Set(findings.flatMap((finding) => finding.unmeasured ?? []))]
  // Bonferroni's correction, and not Holm's, since it gives intervals that agree with the verdicts.
  const tested = head.benchmarks.filter(
    ({ name, replicates }) => before.has(name) && !ranSameCode(before.get(name) ?? [], replicates),
  )
  const alpha = ALPHA / Math.max(1, tested.length)
  const benchmarks = [...new Set([...after.keys(), ...before.keys()])]
    .map((name) => compareOne(name, before.get(name), after.get(name), gate, alpha))
    .map((benchmark) => (benchmark.verdict === 'removed' ? unlessLost(benchmark, after) : benchmark))
    .map((benchmark) => (outdated.has(benchmark.name) ? withoutPass(benchmark) : benchmark))
    .sort(
      (a, b) =>
        WORST_FIRST.indexOf(a.verdict) - WORST_FIRST.indexOf(b.verdict) || (b.ratio ?? 0) - (a.ratio ?? 0),
    )
  const [from, to] = [base, head].map((side) =>
    side.benchmarks.flatMap(({ replicates }) => replicates.map(({ environment }) => environment)),
  )
  const comparison = {
    passed:
      !benchmarks.some(({ name, verdict }) => gate.fails(name, verdict)) &&
      !unmeasured.some((name) => gate.fails(name, 'inconclusive')),
    decided: unmeasured.length === 0 && benchmarks.every(isDecided),
    metric: gate.metric,
    confidence: 1 - ALPHA,
    warnings: [
      ...findings.map(({ message }) => message),
      ...environmentChanges(from, to).map((change) => `${change}, which may explain a difference`),
      ...benchmarks.flatMap(({ name }) => doubtsAbout(name, after.get(name), before.get(name))),
    ],
    benchmarks,
  }
  const changed = benchmarks.filter(
    ({ name, threshold, sameCode }) =>
      !sameCode && hasClearChange(before.get(name) ?? [], after.get(name) ?? [], threshold, alpha),
  )
  return { comparison, gate, unmeasured, allocationChanges: new Set(changed.map(({ name }) => name)) }
}

/** Whether it is known how a benchmark's speed changed. */
export function isDecided({ verdict, ratio, sameCode }: BenchmarkComparison): boolean {
  return verdict !== 'inconclusive' && (ratio !== null || sameCode)
}

/** A benchmark was not removed where the file or test that holds it failed, as "a.js" holds "a.js > parse". */
function unlessLost(benchmark: BenchmarkComparison, head: Map<string, Replicate[]>): BenchmarkComparison {
  for (const [name, replicates] of head) {
    const cause = benchmark.name.startsWith(`${name} > `) ? causeOf(replicates) : undefined
    if (cause !== undefined) return { ...benchmark, verdict: 'failed', reason: `${name} failed: ${cause}` }
  }
  return benchmark
}

function withoutPass(benchmark: BenchmarkComparison): BenchmarkComparison {
  if (benchmark.verdict !== 'unchanged' && benchmark.verdict !== 'faster') return benchmark
  const reason = `it measured as ${benchmark.verdict}, but on a build that is older than its sources`
  return { ...benchmark, verdict: 'inconclusive', reason, sameCode: false }
}

/** Judges one benchmark, with its share `alpha` of the chance of error. */
function compareOne(
  name: string,
  before: Replicate[] | undefined,
  after: Replicate[] | undefined,
  gate: Gate,
  alpha: number,
): BenchmarkComparison {
  const [base, head] = [before, after].map((replicates) =>
    replicates === undefined ? null : sideOf(replicates, gate),
  )
  const threshold = gate.thresholdOf(name)
  const result = (verdict: Verdict, reason: string | null, effect?: Effect): BenchmarkComparison => {
    const [ratio = null, low = null, high = null] = effect
      ? [effect.estimate, effect.low, effect.high].map(Math.exp)
      : []
    const method = effect?.method ?? null
    return {
      name,
      verdict,
      ratio,
      low,
      high,
      threshold,
      band: bandOf(threshold),
      method,
      reason,
      sameCode: false,
      causes: [],
      base,
      head,
      ...comparePhases(before ?? [], after ?? [], threshold, alpha),
    }
  }
  const baseFailure = base?.failed ? `it failed in the base (${causeOf(before) ?? 'marked as failed'})` : null
  if (after === undefined || head === null) return result('removed', baseFailure)
  const failure = causeOf(after) ?? failureOf(base, head)
  if (before === undefined || base === null) return result(failure === null ? 'added' : 'failed', failure)

  if (failure === null && baseFailure === null && ranSameCode(before, after))
    return { ...result('unchanged', null), ...comparePhases([], [], threshold, alpha), sameCode: true }

  const effect = effectOf(before, after, gate, threshold, alpha)
  if (effect?.levels) [base.value, head.value] = effect.levels
  if (failure !== null) return result('failed', failure, effect)
  if (baseFailure !== null)
    return result('inconclusive', `${baseFailure}, so there is nothing to hold it to`, effect)
  if (effect === undefined)
    return result(
      'inconclusive',
      `the ${base.value === null ? 'base' : 'head'} gives no ${lack(gate.metric)}`,
    )
  const verdict = judge(effect, threshold)
  const processes =
    gate.metric === ALLOCATED
      ? [before, after].map((side) => valuesOf(side, gate).length)
      : [base.processes, head.processes]
  return result(verdict, explain(verdict, effect, threshold, alpha, processes), effect)
}

/** What a side lacks, and how to get it. */
function lack(metric: string): string {
  if (metric === ALLOCATED) return `allocated bytes: ${HOW_TO_COUNT}`
  return `${metric}: ${metric === 'mean' ? 'it measured no time' : 'use a raw or histogram recorder, or gate on the mean'}`
}

function sideOf(replicates: Replicate[], gate: Gate): Side {
  const values = valuesOf(replicates, gate)
  const all = replicates.map(({ measurements }) => measurements)
  return {
    value: values.length === 0 ? null : median(values),
    allocated: allocatedBy(replicates),
    processes: replicates.length,
    iterations: sum(all.map(({ totals }) => Number(totals.n) || Number(totals.ops))),
    errors: sum(all.map(({ totals }) => Number(totals.errors))),
    failed: all.some(({ failed }) => failed),
    incomplete: all.some(({ incomplete }) => incomplete),
    ...usageOf(replicates),
  }
}

function causeOf(replicates: Replicate[] = []): string | undefined {
  return replicates.find(({ measurements }) => measurements.failure !== undefined)?.measurements.failure
}

function failureOf(base: Side | null, head: Side): string | null {
  if (head.failed) return 'the benchmark marked itself as failed'
  if (head.incomplete) return 'its recording is incomplete: it never ended, or a part of it is lost'
  // A new file without a row may just be a series that had nothing to say.
  if (head.iterations === 0 && base !== null) return 'it recorded no iteration'
  if (head.errors === 0) return null
  const errors = `${head.errors} in ${head.iterations} iterations`
  if (base === null || base.errors === 0) return `new errors: ${errors}`
  // At equal rates each error falls to the head by its share of the iterations: this is the binomial's tail.
  const chance = incompleteBeta(
    head.iterations / (head.iterations + base.iterations),
    head.errors,
    base.errors + 1,
  )
  return chance < ALPHA ? `more errors: ${errors}, up from ${base.errors} in ${base.iterations}` : null
}
