// What the benchmarks of one comparison are judged by, and how they share the chance of a false alarm.
import { sum } from '../../statistics/descriptive.js'
import type { Bearing } from '../findings/stored.js'
import type { GateMetric } from '../metrics.js'
import { hasErrors } from './error-rates.js'
import type { Gate } from './gate.js'
import { ranSameCode, type Sides } from './pairs.js'
import { ALPHA } from './verdict.js'

export interface Rules {
  gate: Gate
  /** What the gate's metrics are for these recordings. */
  metrics: GateMetric[]
  /** One benchmark's share of the chance of error. */
  alpha: number
  /** How many benchmarks have errors. */
  withErrors: number
  /** The benchmarks that may not have run the code under test. */
  outdated: Set<string>
}

/** How many benchmarks could raise a false alarm: by their figures, and by their errors. */
export interface Exposure {
  tested: number
  withErrors: number
}

/** The exposure of one benchmark. */
export function exposureOf({ base, head }: Sides): Exposure {
  const tested = base.length > 0 && head.length > 0 && !ranSameCode(base, head)
  return { tested: Number(tested), withErrors: Number(tested && hasErrors([...base, ...head])) }
}

/** The rules for a suite. It takes Bonferroni's correction, and not Holm's, whose intervals can contradict its tests. */
export function rulesFor(
  gate: Gate,
  metrics: GateMetric[],
  exposures: Exposure[],
  findings: Bearing[],
): Rules {
  return {
    gate,
    metrics,
    alpha: ALPHA / Math.max(1, sum(exposures.map(({ tested }) => tested))),
    withErrors: sum(exposures.map(({ withErrors }) => withErrors)),
    outdated: new Set(findings.flatMap(({ outdated }) => outdated ?? [])),
  }
}
