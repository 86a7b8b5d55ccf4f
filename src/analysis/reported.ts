// A figure that a program reported of itself, in the unit that it chose.
import { NS_PER_MS } from '../runtime/duration.js'
import { mean } from '../statistics/descriptive.js'
import { meanLatency, type Replicate } from './measurements.js'

export interface ReportedFigure {
  /** The geometric mean over the processes. */
  value: number
  /** `ns` for a time. For a rate it is what that counts, as in `ops/s` or `B/s`. */
  unit: string
  better: 'lower' | 'higher'
}

/** Only a benchmark that was read from a program's output has this field. */
export interface Reported {
  reported?: ReportedFigure
}

export function reportedOf(replicates: Replicate[]): Reported {
  const own = replicates.filter(({ reported }) => reported !== undefined)
  const unit = own[0]?.reported?.unit
  if (unit === undefined) return {}
  return { reported: figureAt(Math.exp(mean(own.map(logCostOf))), unit) }
}

/** The figure for the nanoseconds that one of something takes. */
export function figureAt(costNs: number, unit: string): ReportedFigure {
  const value = Number((unit === 'ns' ? costNs : (1000 * NS_PER_MS) / costNs).toPrecision(6))
  return { value, unit, better: unit === 'ns' ? 'lower' : 'higher' }
}

export function logCostOf({ measurements }: Replicate): number {
  return Math.log(meanLatency(measurements) ?? NaN)
}
