// Whether the two sides gave the same result: a task's return value, or a command's output.
import type { ComparisonFinding } from '../findings/comparison.js'
import type { Replicate } from '../measurements.js'
import type { Sides } from './pairs.js'

/** So many processes that agree show a side's result to be repeatable. */
const FEWEST = 2

/** A finding where each side's result is repeatable, and the two differ. */
export function resultChange({ base, head }: Sides): ComparisonFinding[] {
  const [before, after] = [base, head].map(repeatableResult)
  if (before === undefined || after === undefined || before.digest === after.digest) return []
  const printed = head.some(({ usage }) => usage)
  return [{ code: 'result-differs', base: before.excerpt, head: after.excerpt, printed }]
}

function repeatableResult(replicates: Replicate[]): Replicate['result'] {
  const results = replicates.flatMap(({ result }) => result ?? [])
  const agree = results.length >= FEWEST && results.every(({ digest }) => digest === results[0].digest)
  return agree ? results[0] : undefined
}
