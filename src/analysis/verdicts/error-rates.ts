// Whether the head makes more errors. They come in bursts, so the process is the unit here too: each gets a score
// from its error rate, and Student's t compares the two sides' scores.
import { mean, sum, variance } from '../../statistics/descriptive.js'
import { incompleteBeta, studentCritical } from '../../statistics/student.js'
import type { Replicate } from '../measurements.js'
import { type Counted, countedBy, hasRun, iterationsOf, operationsPerIteration } from '../process-figures.js'
import { ALPHA } from './verdict.js'

/** Of one process, or of a side. */
export interface ErrorCount {
  errors: number
  iterations: number
}

/** The errors of one side, and the work that they are among. */
export interface ErrorShare {
  errors: number
  total: number
  counted: Counted
}

export interface ErrorRise {
  /** Whether it is more than bursts could explain. */
  confirmed: boolean
  base: ErrorCount
  head: ErrorCount
  /** How many of the head's processes had errors, and how many there are. */
  affected: number
  processes: number
  /** Set where errors rose for each of these, and not for each of the other. More processes would not settle that. */
  onlyBy?: 'iteration' | 'operation'
}

/** The threshold: a rate has risen where it is past either so many times the base's, or so much more. */
const LEAST_RISE = { times: 1.2, plus: 0.02 }

/** A score is the square root of the rate, plus this hurdle for having any error at all. */
const HURDLE = 0.06

/**
 * The prior on bursts: one can raise a score by `size`, as from no errors to 1.6%, or from 1% to 8%. A rise past
 * that counts as if there were `weight` more processes.
 */
const BURST = { size: 0.185, weight: 4 }

/** The chance of failing a comparison by bursts. It is well under `ALPHA`, since scores are only roughly normal. */
const ERROR_ALPHA = 0.003

export function hasErrors(replicates: Replicate[]): boolean {
  return replicates.some(({ measurements }) => measurements.totals.errors > 0)
}

/**
 * How the head's errors rose in total, if they did. `comparisons` is how many benchmarks of the comparison have any
 * errors: only those can fail by chance, so they share the chance of that.
 */
export function errorRise(
  base: ErrorCount[],
  head: ErrorCount[],
  comparisons: number,
): ErrorRise | undefined {
  const [before, after] = [base, head].map(pooled)
  if (after.errors === 0 || (before.errors > 0 && !isHigher(after, before))) return undefined
  return {
    confirmed:
      base.length === 0 || isPastBursts(base.map(scoreOf), head.map(scoreOf), Math.max(1, comparisons)),
    base: before,
    head: after,
    affected: head.filter(({ errors }) => errors > 0).length,
    processes: head.length,
  }
}

/** The rise between two sides. Where their operations an iteration differ, it must show for operations too. */
export function errorRiseBetween(
  base: Replicate[],
  head: Replicate[],
  comparisons: number,
): ErrorRise | undefined {
  if (!hasErrors(head)) return undefined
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
  if (rise && byOperations) return { ...rise, confirmed: rise.confirmed && byOperations.confirmed }
  const either = rise ?? byOperations
  return either && { ...either, confirmed: false, onlyBy: rise ? 'iteration' : 'operation' }
}

function errorCountsOf(replicates: Replicate[]): ErrorCount[] {
  return replicates
    .filter((replicate) => hasRun(replicate) || replicate.measurements.totals.errors > 0)
    .map((replicate) => ({
      errors: Number(replicate.measurements.totals.errors),
      iterations: iterationsOf(replicate),
    }))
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

function scoreOf(count: ErrorCount): number {
  return count.errors > 0 ? HURDLE + Math.sqrt(rateOf(count)) : 0
}

/** Whether a total is past the threshold, by more than counting could give. */
function isHigher(head: ErrorCount, base: ErrorCount): boolean {
  const least = Math.min(rateOf(base) * LEAST_RISE.times, rateOf(base) + LEAST_RISE.plus)
  // At equal rates each error falls to the head by its share of the iterations: this is the binomial's tail.
  const share = head.iterations / (head.iterations + base.iterations)
  return rateOf(head) > least && incompleteBeta(share, head.errors, base.errors + 1) < ALPHA
}

/** Student's t on the scores. A rise within the size of a burst has only the processes' own spread to go by. */
function isPastBursts(base: number[], head: number[], comparisons: number): boolean {
  const rise = mean(head) - mean(base)
  // The largest of many benchmarks' bursts is larger.
  const isLarge = rise > BURST.size * comparisons ** 0.25
  // Bursts that strike half of all processes may all strike the head, and then the sides show no spread.
  const allInHead = comparisons / 4 ** Math.min(base.length, head.length)
  if (!isLarge && allInHead > 2 * ALPHA) return false
  const freedom = base.length + head.length - 2
  const squares = sum([base, head].map((side) => variance(side) * (side.length - 1)))
  const error = Math.sqrt((squares / Math.max(1, freedom)) * (1 / base.length + 1 / head.length))
  return rise > studentCritical(ERROR_ALPHA / comparisons, freedom + (isLarge ? BURST.weight : 0)) * error
}
