// Errors come in bursts, so those of one process are not independent: the process is the unit here too.
import { mean, sum, variance } from '../../statistics/descriptive.js'
import { rankSumCritical } from '../../statistics/ranks.js'
import { incompleteBeta, studentCritical } from '../../statistics/student.js'
import { plural } from '../../text/units.js'
import type { Replicate } from '../measurements.js'
import { countedBy, hasRun, iterationsOf, operationsPerIteration } from '../process-figures.js'
import { FEWEST_FOR_SPREAD, PROCESS_NOISE } from './unpaired.js'
import { ALPHA } from './verdict.js'

/** Of one process, or of a side. */
export interface ErrorCount {
  errors: number
  iterations: number
}

export interface ErrorRise {
  /** Whether it is more than a burst could explain. */
  settled: boolean
  /** As in "more errors: 30 in 1000 iterations, up from 10 in 1000". */
  text: string
  /** Whether it depends on what the errors are counted for. More processes would not settle that. */
  isAmbiguous?: boolean
}

/** A rate has risen where it is past either of these: so many times the base's, or so much more. */
const LEAST_RISE = { times: 1.2, plus: 0.02 }

/** How far a burst is assumed to be able to lift one process's rate: to the lower of these two. */
const BURSTS = [
  { times: 3, plus: 0.05 },
  { times: 30, plus: 0.01 },
]

/** Where the base has no errors, this rate fails even if it stands for only one. */
const BROKEN = 0.1

/** Bursts differ in size, so rates that are alike are taken to be this much less likely by chance. */
const IF_ALIKE = 1 / 4

/** The test for outages gets so many times the others' chance of error: enough for four processes of five. */
const FOR_OUTAGES = 1.5

export function errorCountsOf(replicates: Replicate[]): ErrorCount[] {
  return replicates
    .filter((replicate) => hasRun(replicate) || replicate.measurements.totals.errors > 0)
    .map((replicate) => ({
      errors: Number(replicate.measurements.totals.errors),
      iterations: iterationsOf(replicate),
    }))
}

export function hasErrors(replicates: Replicate[]): boolean {
  return replicates.some(({ measurements }) => measurements.totals.errors > 0)
}

/**
 * How the head's errors rose, if they did. `comparisons` is how many benchmarks of the comparison have any errors:
 * only those can fail by chance, so they share the chance of that.
 */
export function errorRise(
  base: ErrorCount[],
  head: ErrorCount[],
  comparisons: number,
): ErrorRise | undefined {
  const [before, after] = [base, head].map(pooled)
  if (after.errors === 0) return undefined
  const alpha = ALPHA / 2 / Math.max(1, comparisons)
  const isNew = before.errors === 0
  const counts = `${after.errors} in ${after.iterations} iterations`
  const affected = head.filter(({ errors }) => errors > 0).length
  const where = affected < head.length ? `, in ${affected} of ${plural(head.length, 'process')}` : ''
  const text = isNew
    ? `new errors: ${counts}${where}`
    : `more errors: ${counts}${where}, up from ${before.errors} in ${before.iterations}`
  if (base.length === 0) return { settled: true, text }
  // At equal rates each error falls to the head by its share of the iterations: this is the binomial's tail.
  const share = after.iterations / (after.iterations + before.iterations)
  const chance = incompleteBeta(share, after.errors, before.errors + 1)
  const least = Math.min(rateOf(before) * LEAST_RISE.times, rateOf(before) + LEAST_RISE.plus)
  if (!isNew && !(chance < ALPHA && rateOf(after) > least)) return undefined
  const [from, to] = [base, head].map((side) => side.map(rateOf).sort((a, b) => a - b))
  const highest = from[from.length - 1]
  const apart =
    to[0] > highest &&
    ((isNew && (to[0] >= BROKEN || chanceOfNewInAll(from.length, to) <= alpha)) ||
      (chance < ALPHA && (isPastBursts(highest, to, comparisons) || differInSize(base, head, alpha))))
  return { settled: apart || differInRanks(from, to, alpha) || isMostlyBroken(from, to, alpha), text }
}

/** A script may count errors for iterations or for operations. Where those moved apart, a rise must show in both. */
export function errorRiseBetween(
  base: Replicate[],
  head: Replicate[],
  comparisons: number,
): ErrorRise | undefined {
  const [from, to] = [base, head].map(errorCountsOf)
  const rise = errorRise(from, to, comparisons)
  const [before, after] = [base, head].map((side) => side.filter(hasRun))
  if (!hasErrors(base) || before.length === 0 || countedBy([...before, ...after]) === 'iterations')
    return rise
  const [size, otherSize] = [before, after].map((side) => mean(side.map(operationsPerIteration)))
  if (!(Math.abs(Math.log(otherSize / size)) > Math.log(LEAST_RISE.times))) return rise
  const inBaseIterations = after.map(({ measurements: { totals } }) => ({
    errors: Number(totals.errors),
    iterations: Number(totals.ops) / size,
  }))
  const byOperations = errorRise(from, inBaseIterations, comparisons)
  if (rise && byOperations) return { ...rise, settled: rise.settled && byOperations.settled }
  const [more, same] = rise ? ['iteration', 'operation'] : ['operation', 'iteration']
  const text = `it has more errors an ${more}, but not an ${same}; record both sides with as many operations an iteration`
  return (rise ?? byOperations) && { settled: false, text, isAmbiguous: true }
}

function pooled(side: ErrorCount[]): ErrorCount {
  return {
    errors: sum(side.map(({ errors }) => errors)),
    iterations: sum(side.map(({ iterations }) => iterations)),
  }
}

function rateOf({ errors, iterations }: ErrorCount): number {
  return errors / Math.max(1, iterations)
}

/** The one-sided Mann-Whitney test, which holds for bursts of any shape. */
function differInRanks(base: number[], head: number[], alpha: number): boolean {
  const against = sum(head.map((h) => sum(base.map((b) => (Math.sign(b - h) + 1) / 2))))
  return against <= rankSumCritical(base.length, head.length, 2 * alpha)
}

/** That no process of the base has errors and all of the head do, if bursts are as frequent as suits that best. */
function chanceOfNewInAll(inBase: number, ascending: number[]): number {
  const inHead = ascending.length
  const share = inHead / (inBase + inHead)
  const alike = inHead >= FEWEST_FOR_SPREAD && ascending[inHead - 1] <= PROCESS_NOISE * ascending[0]
  return share ** inHead * (1 - share) ** inBase * (alike ? IF_ALIKE : 1)
}

/** Whether so many of the head's processes are far past the base that no frequency of such bursts explains it. */
function isMostlyBroken(base: number[], head: number[], alpha: number): boolean {
  const broken = head.filter((rate) => rate >= BURSTS[0].times * base[base.length - 1] + BROKEN).length
  if (2 * broken <= head.length) return false
  const share = broken / (base.length + head.length)
  return (
    (1 - share) ** base.length * incompleteBeta(share, broken, head.length - broken + 1) <=
    FOR_OUTAGES * alpha
  )
}

/** The largest of many benchmarks' bursts is larger, though less so where several processes must each have one. */
function isPastBursts(base: number, ascending: number[], comparisons: number): boolean {
  const widening = Math.max(1, comparisons) ** (0.5 / ascending.length)
  return BURSTS.some(({ times, plus }) => ascending[0] >= times * base + plus * widening)
}

/** Student's t on the logarithms, for processes that are too few for ranks. No rate is surer than its count. */
function differInSize(base: ErrorCount[], head: ErrorCount[], alpha: number): boolean {
  if (head.length < FEWEST_FOR_SPREAD || base.length < 2) return false
  const [before, after] = [base, head].map((side) => {
    const logs = side.map(({ errors, iterations }) => Math.log(rateOf({ errors: errors + 0.5, iterations })))
    const counting = mean(side.map(({ errors }) => 1 / (errors + 0.5)))
    return { center: mean(logs), squares: Math.max(variance(logs), counting) * (side.length - 1) }
  })
  const freedom = base.length + head.length - 2
  const error = Math.sqrt(((before.squares + after.squares) / freedom) * (1 / base.length + 1 / head.length))
  return after.center - before.center > studentCritical(alpha, freedom) * error
}
