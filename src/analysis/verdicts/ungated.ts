// Figures that clearly moved where no verdict shows it.
import { NS_PER_MS } from '../../runtime/duration.js'
import { type Interval, median } from '../../statistics/descriptive.js'
import type { ComparisonFinding, Move } from '../findings/comparison.js'
import type { Replicate } from '../measurements.js'
import { type GateMetric, isOfTime, MEAN, metricNamed, THROUGHPUT, unitMetric, unitsIn } from '../metrics.js'
import {
  type Counted,
  costOf,
  countedBy,
  hasRun,
  iterationsOf,
  meanOf,
  operationsPerIteration,
  thatCounted,
  valuesOf,
} from '../process-figures.js'
import { usedBy } from '../resources.js'
import { usageOf } from '../usage.js'
import { type Effect, effectOf, effectOn } from './effect.js'
import { sharedErrors } from './error-shares.js'
import { hasMadeUpWallTime, typicalWallTime } from './idle-loop.js'
import { clearChange } from './resource-change.js'
import { tailGrowth } from './tails.js'
import { isConstant } from './unit-effect.js'
import { changeOf, type Verdict } from './verdict.js'

/** One benchmark, and what is already said of it. */
export interface Judged {
  base: Replicate[]
  head: Replicate[]
  verdicts: { metric: GateMetric; verdict: Verdict }[]
  threshold: number
  alpha: number
}

/** A change of fewer percent than this is not worth a warning, in a time or a rate, and in a count. */
const LEAST = { time: 10, count: 5 }

/** Several figures are looked at, so each gets this part of the benchmark's chance of error. */
const PART_OF_ALPHA = 1 / 4

/** One stall of the machine can add so many nanoseconds to the wall time of a process, and of most processes. */
const STALL = { one: 100 * NS_PER_MS, most: 20 * NS_PER_MS }

/** So many iterations do not average a whole number of operations by chance. */
const FEWEST_FOR_WHOLE = 20

/** The figures of a benchmark that clearly moved and do not gate, and the errors that both sides have. */
export function ungatedChanges(judged: Judged): ComparisonFinding[] {
  return [
    ...sharedErrors(judged),
    ...workChange(judged),
    ...tailGrowth(judged, judged.verdicts, judged.alpha),
    ...resourceRises(judged),
    ...unitChanges(judged),
  ]
}

/** One finding for the operations an iteration, the throughput and the mean. */
function workChange(judged: Judged): ComparisonFinding[] {
  const ran = { ...judged, base: judged.base.filter(hasRun), head: judged.head.filter(hasRun) }
  if (ran.base.length === 0 || ran.head.length === 0) return []
  const [operations, throughput, mean] = [operationsChange(ran), throughputChange(ran), meanChange(ran)]
  const moves = [operations, throughput, mean].filter((move) => move !== undefined)
  if (moves.length === 0) return []
  const gates = (kind: GateMetric['kind']): boolean => ran.verdicts.some(({ metric }) => metric.kind === kind)
  const perOperation = operations && !gates('time-per-op') && !gates('throughput') ? 'time-per-op' : undefined
  return [{ code: 'ungated-change', moves, gate: (throughput ?? mean)?.metric?.name ?? perOperation }]
}

/** A finding for each resource that rose. Allocations have a column instead, since they change so often. */
function resourceRises(judged: Judged): ComparisonFinding[] {
  const { verdicts, threshold, alpha } = judged
  const isSlower = verdicts.some(({ metric, verdict }) => isOfTime(metric) && verdict === 'slower')
  return (['retained', 'cpuTime', 'peakMemory'] as const).flatMap((resource): ComparisonFinding[] => {
    const isShown =
      verdicts.some(({ metric }) => metric.kind === resource) || (resource === 'cpuTime' && isSlower)
    // A sampled peak follows the collector's timing. `heaps.ts` reads the floor of the same series instead.
    const isSampled =
      resource === 'peakMemory' && judged.head.every(({ usage }) => usage?.peakMemory === undefined)
    if (isShown || isSampled || clearChange(judged, resource, threshold, alpha * PART_OF_ALPHA) !== 'slower')
      return []
    // A command's figures are those of its table.
    const [before, after] = [judged.base, judged.head].map(
      (side) => (resource === 'retained' ? usedBy(side, resource) : usageOf(side)[resource]) as number,
    )
    const move = { metric: metricNamed(resource), before, after }
    return [
      resource === 'retained'
        ? { code: 'retains-more', move }
        : { code: 'ungated-change', moves: [move], gate: resource },
    ]
  })
}

/** A finding for each of another tool's units that got worse. */
function unitChanges(judged: Judged): ComparisonFinding[] {
  const { base, head, verdicts, alpha } = judged
  return unitsIn(head).flatMap((name) => {
    if (verdicts.some(({ metric }) => metric.name === name)) return []
    const unit = unitMetric(name, [...base, ...head])
    const effect = effectOf(base, head, unit, alpha * PART_OF_ALPHA)
    const least = effect?.method === 'exact' ? LEAST.count : LEAST.time
    if (directionOf(effect, judged, least) !== 'slower' || mirrorsMean(unit, effect as Effect, judged))
      return []
    return { code: 'ungated-unit', unit: name, move: moveOf(unit, judged) }
  })
}

function directionOf(
  effect: Interval | undefined,
  { threshold }: Judged,
  least: number,
): Verdict | undefined {
  return effect && changeOf(effect, Math.max(threshold, least))
}

function moveOf(metric: GateMetric, { base, head }: Judged, counted?: Counted): Move {
  const [before, after] = [base, head].map((side) => median(valuesOf(side, metric, counted)))
  return { metric, before, after }
}

/** A rate such as MB/s falls as the time rises, which is said elsewhere. */
function mirrorsMean(unit: GateMetric, { estimate }: Effect, judged: Judged): boolean {
  const { base, head, alpha } = judged
  const mean = unit.higherIsBetter ? effectOf(base, head, MEAN, alpha) : undefined
  return mean !== undefined && Math.abs(estimate - mean.estimate) < Math.log1p(LEAST.count / 100)
}

function operationsChange(judged: Judged): Move | undefined {
  const { alpha } = judged
  const [base, head] = thatCounted(judged.base, judged.head)
  const [from, to] = [base, head].map((side) => side.map(operationsPerIteration))
  const [before, after] = [median(from), median(to)]
  const move = { before, after }
  // A base that counted none says nothing of how many there were.
  if (from.includes(0)) return undefined
  if (to.includes(0)) return after === 0 ? move : undefined
  const isWhole = (each: Replicate): boolean =>
    iterationsOf(each) >= FEWEST_FOR_WHOLE && Number.isInteger(operationsPerIteration(each))
  const isExact =
    isConstant(from) && isConstant(to) && [base, head].every((side) => side.length > 1 || isWhole(side[0]))
  const moved = isExact
    ? Math.abs(Math.log(after / before)) > Math.log1p(LEAST.count / 100)
    : directionOf(effectOn(operationsPerIteration, base, head, alpha * PART_OF_ALPHA), judged, LEAST.time)
  return moved ? move : undefined
}

function throughputChange(judged: Judged): Move | undefined {
  const { base, head, verdicts } = judged
  if (verdicts.some(({ metric }) => metric.kind === 'throughput')) return undefined
  const alpha = judged.alpha * PART_OF_ALPHA
  const effect = effectOf(base, head, THROUGHPUT, alpha)
  const direction = directionOf(effect, judged, LEAST.time)
  if (effect === undefined || direction === undefined || [base, head].some(hasMadeUpWallTime))
    return undefined
  const counted = countedBy([...base, ...head])
  const move = moveOf(THROUGHPUT, judged, counted)
  const longest = Math.max(typicalWallTime(base), typicalWallTime(head))
  const stall = effect.method === 'assumed-noise' ? STALL.one : STALL.most
  if (longest * -Math.expm1(-Math.abs(effect.estimate)) < stall) return undefined
  const latency = verdicts.find(({ metric }) => metric.kind === 'time-per-op')?.metric ?? MEAN
  const shown = verdicts.some(({ metric, verdict }) => isOfTime(metric) && verdict === direction)
  const judgedAlready = shown || verdicts.some(({ metric }) => metric.kind === latency.kind)
  if (!judgedAlready || ![...base, ...head].every((each) => meanOf(each) > 0)) return move
  // What is left of the change once the latency's is taken out.
  const beyond = (each: Replicate): number =>
    costOf(each, THROUGHPUT, counted) / costOf(each, latency, counted)
  const rest = effectOn(beyond, base, head, alpha)
  const certain = shown ? rest : { ...rest, low: rest.estimate, high: rest.estimate }
  return directionOf(certain, judged, LEAST.time) === direction ? move : undefined
}

function meanChange(judged: Judged): Move | undefined {
  const { base, head, verdicts, alpha } = judged
  if (verdicts.some(({ metric }) => metric.kind === 'mean' || metric.kind === 'time-per-op')) return undefined
  const direction = directionOf(effectOf(base, head, MEAN, alpha * PART_OF_ALPHA), judged, LEAST.time)
  const shown = verdicts.some(({ metric, verdict }) => isOfTime(metric) && verdict === direction)
  // A gain is news only where the times that gate say nothing.
  const isOpen = verdicts.every(({ metric, verdict }) => !isOfTime(metric) || verdict === 'inconclusive')
  return !shown && (direction === 'slower' || (direction === 'faster' && isOpen))
    ? moveOf(MEAN, judged)
    : undefined
}
