import type { Interval } from '../statistics/descriptive.js'
import type { Gate } from './gate.js'
import { lockstepEffect, meanOfTurns, pairedInterval, pairUp } from './lockstep.js'
import type { Replicate } from './measurements.js'
import { FEWEST_FOR_SPREAD, unpairedEffect } from './unpaired.js'

/** The logarithm of head over base, and how its interval was reached. */
export interface Effect extends Interval {
  method: 'lockstep' | 'mann-whitney' | 'welch' | 'assumed-noise'
}

/** One value a process, or none at all where a process that ran iterations cannot give it. */
export function valuesOf(replicates: Replicate[], gate: Gate): number[] {
  const values = replicates
    .filter(({ measurements: { totals } }) => totals.n > 0 || totals.ops > 0)
    .map(({ measurements, turns }) =>
      turns && gate.metric === 'mean' ? meanOfTurns(turns) : (gate.read(measurements) ?? 0),
    )
  return values.every((value) => value > 0) ? values : []
}

/** By pairs where the processes took turns, and else by sides. There is none where a side lacks the metric. */
export function effectOf(
  base: Replicate[],
  head: Replicate[],
  gate: Gate,
  threshold: number,
  alpha: number,
): Effect | undefined {
  const logs = (replicates: Replicate[]): number[] => valuesOf(replicates, gate).map(Math.log)
  const [before, after] = [logs(base), logs(head)]
  if (before.length === 0 || after.length === 0) return undefined
  const pairs = pairUp(base, head)
  if (pairs.length < FEWEST_FOR_SPREAD) return unpairedEffect(before, after, alpha)
  if (gate.metric === 'mean') return { ...lockstepEffect(pairs, alpha, threshold), method: 'lockstep' }
  const ratios = pairs.map(([b, h]) => logs([h])[0] - logs([b])[0])
  return { ...pairedInterval(ratios, alpha), method: 'lockstep' }
}
