// Bytes allocated a call: each process gives one figure, which may well be 0, or the same as every other's.
import { median } from '../statistics/descriptive.js'
import type { Replicate } from './measurements.js'

/** The metric's name. */
export const ALLOCATED = 'allocated'

/** The figures of the processes that have one. */
export function allocationsOf(replicates: Replicate[]): number[] {
  return replicates.flatMap(({ allocated }) => allocated ?? [])
}

/** The median over the processes. */
export function allocatedBy(replicates: Replicate[]): number | null {
  const values = allocationsOf(replicates)
  return values.length === 0 ? null : median(values)
}

/** In a ratio, less than a byte counts as one, so that 0 can be compared. */
export function forRatio(bytes: number): number {
  return Math.max(1, bytes)
}
