// How much of a benchmark's work failed. A failure takes another time than a success, so where errors are the rule,
// the figures are those of the error path, even if the errors did not rise.
import { median, sum } from '../../statistics/descriptive.js'
import type { ComparisonFinding } from '../findings/comparison.js'
import type { Replicate } from '../measurements.js'
import { iterationsOf } from '../process-figures.js'
import type { ErrorShare } from './error-rates.js'
import type { Sides } from './pairs.js'
import type { Flaw, Reason } from './reasons.js'

/** The shares of errors that earn a warning, that shape the figures, and that leave nothing else to measure. */
const SHARE = { some: 0.05, most: 0.5, nearlyAll: 0.9 }

/** With more than so many errors for each iteration or operation, they count something that has no total. */
const MOST_FOR_SHARE = 1.1

/** The failure of a head that has nearly only errors, as its base largely has. A rise is left to `error-rates`. */
export function failureByErrors({ base, head }: Sides): Reason | undefined {
  if (typicalShare(head) < SHARE.nearlyAll || typicalShare(base) < SHARE.most) return undefined
  return { code: 'nearly-all-errors', base: errorShareOf(base), head: errorShareOf(head) }
}

/** The flaw of a base whose times are those of errors that the head does not have. */
export function flawByErrors({ base, head }: Sides): Flaw | undefined {
  const [before, after] = [base, head].map(typicalShare)
  const isMended = before >= SHARE.nearlyAll || (before >= SHARE.most && after <= before / 2)
  return head.length > 0 && isMended ? { code: 'errors', share: errorShareOf(base) } : undefined
}

/** A finding where both sides have a substantial share of errors. */
export function sharedErrors({ base, head }: Sides): ComparisonFinding[] {
  if ([base, head].some((side) => pooledShare(side) < SHARE.some)) return []
  if (!hasShare(head)) return [{ code: 'errors-outnumber', share: errorShareOf(head) }]
  return [{ code: 'many-errors', base: errorShareOf(base), head: errorShareOf(head) }]
}

/** A finding where one run of a benchmark has nearly only errors, or more errors than work. */
export function errorFindings(benchmark: string, replicates: Replicate[]): ComparisonFinding[] {
  if (!hasShare(replicates)) return [{ code: 'errors-outnumber', benchmark, share: errorShareOf(replicates) }]
  if (typicalShare(replicates) < SHARE.nearlyAll) return []
  return [{ code: 'nearly-all-errors', benchmark, share: errorShareOf(replicates) }]
}

/** Errors may count operations, so they are set against those where an iteration has several. */
function errorShareOf(replicates: Replicate[]): ErrorShare {
  const totals = replicates.map(({ measurements }) => measurements.totals)
  const [iterations, operations] = [
    sum(replicates.map(iterationsOf)),
    sum(totals.map(({ ops }) => Number(ops))),
  ]
  const errors = sum(totals.map((each) => Number(each.errors)))
  return {
    errors,
    total: Math.max(iterations, operations) || errors,
    counted: operations > iterations ? 'operations' : 'iterations',
  }
}

function hasShare(replicates: Replicate[]): boolean {
  return pooledShare(replicates) <= MOST_FOR_SHARE
}

/** It leaves out exit codes that hyperfine was told to ignore, and processes whose failure is reported as such. */
function pooledShare(replicates: Replicate[]): number {
  const counted = replicates.filter(
    ({ errorsIgnored, measurements }) => !errorsIgnored && !measurements.failed,
  )
  const { errors, total } = errorShareOf(counted)
  return errors / Math.max(1, total)
}

/** The share that holds in total and for the median process: one process that fails fast can outnumber the rest. */
function typicalShare(replicates: Replicate[]): number {
  const pooled = pooledShare(replicates)
  return pooled === 0 || pooled > MOST_FOR_SHARE
    ? 0
    : Math.min(pooled, median(replicates.map((each) => pooledShare([each]))))
}
