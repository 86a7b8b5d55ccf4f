import { median, sum } from '../statistics/descriptive.js'
import { incompleteBeta } from '../statistics/student.js'
import { doubtsAbout } from './doubts.js'
import { type Effect, effectOf, valuesOf } from './effect.js'
import { environmentChanges } from './environments.js'
import type { Gate } from './gate.js'
import { FEWEST_PAIRS } from './lockstep.js'
import type { Benchmark, Replicate } from './measurements.js'
import { comparePhases, type PhaseComparisons } from './phases.js'
import { PROCESS_NOISE } from './unpaired.js'
import { ALPHA, bandOf, dataToSettle, judge, type Verdict } from './verdict.js'

/** What one side measured of a benchmark. */
export interface Side {
  /** The metric in nanoseconds: the median over the processes, or in lockstep their geometric mean. */
  value: number | null
  processes: number
  iterations: number
  errors: number
  failed: boolean
  incomplete: boolean
}

export interface BenchmarkComparison extends PhaseComparisons {
  name: string
  verdict: Verdict
  /** Head over base, in time: above 1 is slower. */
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
  base: Side | null
  head: Side | null
}

export interface Comparison {
  /** False where any benchmark is `slower` or `failed`. */
  passed: boolean
  metric: string
  /** The chance that all intervals hold at once. */
  confidence: number
  /** Where the sides differ in machine or runtime, and every doubt about what a benchmark measured. */
  warnings: string[]
  /** Worst first. */
  benchmarks: BenchmarkComparison[]
}

const WORST_FIRST: Verdict[] = ['failed', 'slower', 'inconclusive', 'faster', 'unchanged', 'added', 'removed']

/** Matches benchmarks by name, and judges each. */
export function compareBenchmarks(base: Benchmark[], head: Benchmark[], gate: Gate): Comparison {
  const [before, after] = [base, head].map(
    (side) => new Map(side.map(({ name, replicates }) => [name, replicates])),
  )
  // Bonferroni's correction, and not Holm's, since it gives intervals that agree with the verdicts.
  const alpha = ALPHA / Math.max(1, head.filter(({ name }) => before.has(name)).length)
  const benchmarks = [...new Set([...after.keys(), ...before.keys()])]
    .map((name) => compareOne(name, before.get(name), after.get(name), gate, alpha))
    .sort(
      (a, b) =>
        WORST_FIRST.indexOf(a.verdict) - WORST_FIRST.indexOf(b.verdict) || (b.ratio ?? 0) - (a.ratio ?? 0),
    )
  const passed = benchmarks.every(({ verdict }) => verdict !== 'slower' && verdict !== 'failed')
  const [from, to] = [base, head].map((side) =>
    side.flatMap(({ replicates }) => replicates.map(({ environment }) => environment)),
  )
  const warnings = environmentChanges(from, to).map((change) => `${change}, which may explain a difference`)
  for (const { name } of benchmarks) warnings.push(...doubtsAbout(name, after.get(name), before.get(name)))
  return { passed, metric: gate.metric, confidence: 1 - ALPHA, warnings, benchmarks }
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
      base,
      head,
      ...comparePhases(before ?? [], after ?? [], threshold, alpha),
    }
  }
  if (after === undefined || head === null) return result('removed', null)
  const failure = causeOf(after) ?? failureOf(base, head)
  if (before === undefined || base === null) return result(failure === null ? 'added' : 'failed', failure)

  const effect = effectOf(before, after, gate, threshold, alpha)
  if (effect?.levels) [base.value, head.value] = effect.levels
  if (failure !== null) return result('failed', failure, effect)
  if (base.failed)
    return result(
      'inconclusive',
      `it failed in the base (${causeOf(before) ?? 'marked as failed'}), so there is nothing to hold it to`,
      effect,
    )
  if (effect === undefined) {
    const side = base.value ? 'head' : 'base'
    const advice =
      gate.metric === 'mean' ? 'it measured no time' : 'use a raw or histogram recorder, or gate on the mean'
    return result('inconclusive', `the ${side} gives no ${gate.metric}: ${advice}`)
  }
  const verdict = judge(effect, threshold)
  return result(
    verdict,
    explain(
      verdict,
      effect,
      threshold,
      Math.min(base.processes, head.processes),
      Math.max(base.processes, head.processes),
    ),
    effect,
  )
}

function sideOf(replicates: Replicate[], gate: Gate): Side {
  const values = valuesOf(replicates, gate)
  const all = replicates.map(({ measurements }) => measurements)
  return {
    value: values.length === 0 ? null : median(values),
    processes: replicates.length,
    iterations: sum(all.map(({ totals }) => Number(totals.n) || Number(totals.ops))),
    errors: sum(all.map(({ totals }) => Number(totals.errors))),
    failed: all.some(({ failed }) => failed),
    incomplete: all.some(({ incomplete }) => incomplete),
  }
}

function causeOf(replicates: Replicate[]): string | undefined {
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

function explain(
  verdict: Verdict,
  effect: Effect,
  threshold: number,
  fewest: number,
  most: number,
): string | null {
  if (effect.method === 'assumed-noise') {
    const lead = most === 1 ? 'one process a side' : 'few processes'
    if (verdict !== 'inconclusive') return `${lead}, but far past the noise between processes`
    return `${lead}, so only a change past ${PROCESS_NOISE} times counts; record 5 or more a side to settle it`
  }
  if (effect.longPairs !== undefined) {
    const lead = `judged by the pairs that made 1,000 calls, ${effect.longPairs} of ${fewest}, since only they met a rare cost`
    return verdict === 'inconclusive' ? `${lead}; raise --budget` : lead
  }
  if (verdict !== 'inconclusive')
    return effect.outliers ? `outliers were left out: ${effect.outliers} of ${fewest} pairs` : null
  // With very few pairs the interval is wide for that reason alone, and says little of how many it takes.
  if (effect.method === 'lockstep' && fewest < FEWEST_PAIRS)
    return `only ${fewest} pairs of processes were measured; raise --budget`
  const needed = Math.max(fewest + 1, Math.ceil(fewest * dataToSettle(effect, threshold)))
  const way = effect.method === 'lockstep' ? '; raise --budget' : ''
  return needed > 200
    ? 'too noisy for more processes to settle'
    : `about ${needed} processes a side would settle it${way}`
}
