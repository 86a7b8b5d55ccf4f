import { median } from '../statistics/descriptive.js'
import type { Replicate } from './measurements.js'

/** Only a benchmark from another tool has this field. */
export interface OtherUnits {
  /** By that tool's name for each, such as `allocs/op`: the median over the processes. */
  units?: Record<string, number>
}

export function otherUnitsOf(replicates: Replicate[]): OtherUnits {
  const names = new Set(replicates.flatMap(({ units }) => [...(units?.keys() ?? [])]))
  const medianOf = (name: string): number => median(replicates.flatMap(({ units }) => units?.get(name) ?? []))
  return names.size === 0
    ? {}
    : { units: Object.fromEntries([...names].map((name) => [name, medianOf(name)])) }
}
