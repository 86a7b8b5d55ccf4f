// Judges one benchmark: whether it ran soundly, and then each metric.
import { sum } from '../../statistics/descriptive.js'
import { allocatedBy } from '../allocations.js'
import type { Cause } from '../causes/types.js'
import type { Replicate } from '../measurements.js'
import type { GateMetric } from '../metrics.js'
import { comparePhases, type PhaseComparisons } from '../phases.js'
import { iterationsOf } from '../process-figures.js'
import { lossOf } from '../summary/losses.js'
import { type OtherUnits, otherUnitsOf } from '../units.js'
import { type Usage, usageOf } from '../usage.js'
import { errorRiseBetween } from './error-rates.js'
import type { Gate } from './gate.js'
import {
  appliesTo,
  compareMetric,
  type MetricComparison,
  type MetricOutcome,
  withVerdict,
} from './metric-comparison.js'
import { ranSameCode } from './pairs.js'
import { wayToReplicate } from './reasons.js'
import { unitChanges, workChange } from './ungated.js'
import { byVerdict, type Verdict } from './verdict.js'

/** What one side measured of a benchmark. */
export interface SideResult extends Usage, OtherUnits {
  /** The metric: the median over the processes, or for a time or a rate in lockstep their geometric mean. */
  value: number | null
  /** Bytes allocated a call: the median over the processes. Null where they were not counted. */
  allocated: number | null
  processes: number
  iterations: number
  errors: number
  failed: boolean
  incomplete: boolean
}

export interface BenchmarkComparison extends MetricOutcome, PhaseComparisons {
  name: string
  /** True where both sides ran the same code on the same data. It is then `unchanged`, with no ratio. */
  sameCode: boolean
  /** Where a `slower` or `faster` benchmark's time changed, largest first. Empty where nothing stands out. */
  causes: Cause[]
  base: SideResult | null
  head: SideResult | null
  /** Only where several metrics gate: the one with the worst verdict, which the other fields are about. */
  metric?: string
  /** Only where several gate: each of them, in the order given. */
  metrics?: MetricComparison[]
}

/** What all benchmarks of a comparison are judged by. */
export interface Rules {
  gate: Gate
  metrics: GateMetric[]
  /** One benchmark's share of the chance of error. */
  alpha: number
  /** How many benchmarks have errors. */
  withErrors: number
  /** Those that may not have run the code under test. */
  outdated: Set<string>
}

export interface Assessment {
  benchmark: BenchmarkComparison
  /** Without the benchmark's name. */
  warnings: string[]
  /** Another tool's units that clearly got worse, and do not gate. */
  worseUnits: string[]
}

/** `lost` is why the head lacks it, where that is a failure. */
export function compareBenchmark(
  name: string,
  before: Replicate[] | undefined,
  after: Replicate[] | undefined,
  { gate, metrics: all, alpha, withErrors, outdated }: Rules,
  lost?: string,
): Assessment {
  const [inBase = [], inHead = []] = [before, after]
  const [base, head] = [before, after].map((replicates) => (replicates ? sideOf(replicates) : null))
  const tolerated = base === null && inHead.every(({ errorsIgnored }) => errorsIgnored)
  const errors = tolerated ? undefined : errorRiseBetween(inBase, inHead, withErrors)
  const failure = lost ?? failureOf(inHead, base, head) ?? (errors?.settled ? errors.text : undefined)
  const baseFailure = flawOfBase(inBase)
  const isSound = base !== null && head !== null && failure === undefined && baseFailure === undefined
  const sameCode = isSound && ranSameCode(inBase, inHead)

  /** The verdict, where it is not that of the figures. */
  function overruled({ verdict }: MetricOutcome): [Verdict, string | null] | undefined {
    if (failure !== undefined) return ['failed', failure]
    if (head === null) return ['removed', baseFailure ?? null]
    if (base === null) return ['added', null]
    if (baseFailure !== undefined)
      return ['inconclusive', `${baseFailure}, so there is nothing to hold it to`]
    if (!sameCode && verdict !== 'unchanged' && verdict !== 'faster') return undefined
    const lead = `it measured as ${sameCode ? 'unchanged' : verdict}, but`
    if (outdated.has(name)) return ['inconclusive', `${lead} on a build that is older than its sources`]
    if (sameCode) return ['unchanged', null]
    return errors && ['inconclusive', `${lead} it may have more errors`]
  }

  const applying = all.filter((metric) => appliesTo(metric, [...inBase, ...inHead]))
  const metrics = applying.length > 0 ? applying : all
  const compared = metrics.map((metric) =>
    compareMetric(inBase, inHead, metric, gate.thresholdOf(name, metric), alpha / all.length, !sameCode),
  )
  const results = compared.map(({ result }) => withVerdict(result, overruled(result)))
  const fails = ({ verdict }: MetricOutcome): number => Number(gate.fails(name, verdict))
  const [{ metric, base: from, head: to, ...worst }] = results.toSorted(
    (a, b) => fails(b) - fails(a) || byVerdict(a, b),
  )
  const benchmark = {
    name,
    ...worst,
    sameCode: sameCode && worst.verdict === 'unchanged',
    causes: [],
    base: base && { ...base, value: from },
    head: head && { ...head, value: to },
    ...comparePhases(sameCode ? [] : inBase, inHead, worst.threshold, alpha),
    ...(all.length > 1 && { metric, metrics: results }),
  }
  if (!isSound || sameCode) return { benchmark, warnings: [], worseUnits: [] }

  const verdicts = results.map(({ verdict }, i) => ({ metric: metrics[i], verdict }))
  const judged = { base: inBase, head: inHead, verdicts, threshold: gate.thresholdOf(name), alpha }
  const units = unitChanges(judged)
  const remedy = `to settle it, record more processes: ${wayToReplicate(inHead)}`
  const warnings = [
    errors && (errors.isAmbiguous ? errors.text : `${errors.text}, which may be a burst; ${remedy}`),
    ...new Set(compared.flatMap(({ mismatches }) => mismatches)),
    workChange(judged),
    ...units.values(),
  ]
  return { benchmark, warnings: warnings.filter((text) => text !== undefined), worseUnits: [...units.keys()] }
}

function sideOf(replicates: Replicate[]): SideResult {
  const all = replicates.map(({ measurements }) => measurements)
  return {
    value: null,
    allocated: allocatedBy(replicates),
    processes: replicates.length,
    iterations: sum(replicates.map(iterationsOf)),
    errors: sum(all.map(({ totals }) => Number(totals.errors))),
    failed: all.some(({ failed }) => failed),
    incomplete: all.some(({ incomplete }) => incomplete),
    ...usageOf(replicates),
    ...otherUnitsOf(replicates),
  }
}

export function causeOf(replicates: Replicate[]): string | undefined {
  return replicates.find(({ measurements }) => measurements.failure !== undefined)?.measurements.failure
}

/** Why the base is no standard to hold the head to. One that is merely cut short still is. */
function flawOfBase(replicates: Replicate[]): string | undefined {
  if (replicates.some(({ measurements }) => measurements.failed))
    return `it failed in the base (${causeOf(replicates) ?? 'marked as failed'})`
  const overlapping = replicates.filter(({ measurements }) => measurements.overlaps)
  return overlapping.length === 0 ? undefined : `the base is unsound (${lossOf(overlapping)})`
}

function failureOf(
  replicates: Replicate[],
  base: SideResult | null,
  head: SideResult | null,
): string | undefined {
  const cause = causeOf(replicates)
  if (head === null || cause !== undefined) return cause
  if (head.failed) return 'the benchmark marked itself as failed'
  const loss = lossOf(replicates)
  if (loss !== undefined) return `its recording is incomplete: ${loss}`
  // A new file without a row may just be a series that had nothing to say.
  return head.iterations === 0 && base !== null ? 'it recorded no iteration' : undefined
}
