// The notes that `perfrec run` adds to a recording, checked as they are read.
import type { Replicate } from '../analysis/measurements.js'
import type { Document } from '../ftdc/documents.js'

export function readTurns({ pair, pinned, calls, durations, quartiles }: Document): Replicate['turns'] {
  if (!areAmounts(calls) || !areAmounts(durations)) return undefined
  const turns = { pair: String(pair), pinned: pinned === true, calls, durations }
  if (quartiles === undefined) return turns
  return areAmounts(quartiles) ? { ...turns, quartiles } : undefined
}

export function readConditions(note: Document): Replicate['conditions'] {
  const { warmupCalls, warmupDuration, unsteady, empty, concurrency } = note
  if (!isAmount(warmupCalls) || !isAmount(warmupDuration)) return undefined
  return {
    warmupCalls,
    warmupDuration,
    unsteady: unsteady === 'slowing' || unsteady === 'speeding' ? unsteady : undefined,
    empty: isAmount(empty) ? empty : undefined,
    concurrency: typeof concurrency === 'string' ? concurrency : undefined,
  }
}

function isAmount(value: unknown): value is number {
  return typeof value === 'number' && value >= 0 && value < Infinity
}

function areAmounts(value: unknown): value is number[] {
  return Array.isArray(value) && value.every(isAmount)
}
