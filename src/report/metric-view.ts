// How the values of a metric read: as times, or as bytes.
import { ALLOCATED } from '../analysis/allocations.js'
import { formatBytes, formatChange, formatTime } from '../text/units.js'

export interface MetricView {
  /** As in "the mean of each run". */
  noun: string
  unit: 'time' | 'bytes'
  format(value: number | null): string
}

export function viewOf(metric: string): MetricView {
  return metric === ALLOCATED
    ? { noun: 'allocated bytes', unit: 'bytes', format: formatBytes }
    : { noun: metric, unit: 'time', format: formatTime }
}

/** A change in percent. From nothing or to nothing there is none, and only bytes can be nothing. */
export function formatStep(before: number | null, after: number | null, ratio: number | null): string {
  if (ratio === null || (before === 0) === (after === 0)) return formatChange(ratio)
  return before === 0 ? 'from 0' : 'to 0'
}
