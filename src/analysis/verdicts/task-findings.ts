import { median } from '../../statistics/descriptive.js'
import type { ComparisonFinding } from '../findings/comparison.js'
import { meanLatency, type Replicate } from '../measurements.js'
import { meanOfTurns } from './pairs.js'

/** A task is as good as empty up to this many times the cost of an empty one. */
const NEARLY_EMPTY = 1.5

type TaskFinding = Extract<
  ComparisonFinding,
  { code: 'empty-task' | 'unsteady-task' | 'concurrency-ignored' }
>

/** Why a task's figures may not be those of the user's code. A problem of only one side names that side. */
export function taskFindings(
  benchmark: string,
  head: Replicate[],
  base: Replicate[] = [],
): ComparisonFinding[] {
  return [nearlyEmpty, unsteady, ignoredConcurrency].flatMap((check) => {
    const [inHead, inBase] = [check(head), check(base)]
    const finding = inHead ?? inBase
    if (finding === undefined) return []
    const oneSided = head.length > 0 && base.length > 0 && (inHead === undefined || inBase === undefined)
    return { ...finding, benchmark, side: oneSided ? (inHead ? 'head' : 'base') : undefined }
  })
}

function nearlyEmpty(replicates: Replicate[]): TaskFinding | undefined {
  const multiples = replicates.map(({ turns, measurements, conditions }) => {
    const mean = turns ? meanOfTurns(turns) : meanLatency(measurements)
    return conditions?.empty && mean !== null ? mean / conditions.empty : Infinity
  })
  return median(multiples) <= NEARLY_EMPTY ? { code: 'empty-task' } : undefined
}

function unsteady(replicates: Replicate[]): TaskFinding | undefined {
  const found = replicates.find(({ conditions }) => conditions?.unsteady)?.conditions
  return found?.unsteady && { code: 'unsteady-task', trend: found.unsteady, warmupNs: found.warmupDuration }
}

function ignoredConcurrency(replicates: Replicate[]): TaskFinding | undefined {
  const mode = replicates.find(({ conditions }) => conditions?.concurrency)?.conditions?.concurrency
  return mode === undefined ? undefined : { code: 'concurrency-ignored', mode }
}
