import { median } from '../statistics/descriptive.js'
import type { Replicate } from './measurements.js'

/** Only a benchmark from another tool has this field. */
export interface OtherUnits {
  /** By that tool's name for each, such as `allocs/op`: the median over the processes. */
  units?: Record<string, number>
}

export function otherUnitsOf(replicates: Replicate[]): OtherUnits {
  const values = new Map<string, number[]>()
  for (const [unit, value] of replicates.flatMap(({ units }) => [...(units ?? [])])) {
    if (!values.has(unit)) values.set(unit, [])
    values.get(unit)?.push(value)
  }
  return values.size === 0
    ? {}
    : { units: Object.fromEntries([...values].map(([unit, all]) => [unit, median(all)])) }
}
