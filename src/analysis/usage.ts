import { mean, median } from '../statistics/descriptive.js'
import type { Replicate } from './measurements.js'
import { figuresOf } from './resources.js'

/** What a run of a command used. Other benchmarks have neither field, and a system may not give them. */
export interface Usage {
  /** The mean nanoseconds, in user and system mode. */
  cpuTime?: number
  /** The median of the runs' peak resident bytes. */
  peakMemory?: number
}

export function usageOf(replicates: Replicate[]): Usage {
  const [times, peaks] = [figuresOf(replicates, 'cpuTime'), figuresOf(replicates, 'peakMemory')]
  return {
    ...(times.length > 0 && { cpuTime: mean(times) }),
    ...(peaks.length > 0 && { peakMemory: median(peaks) }),
  }
}
