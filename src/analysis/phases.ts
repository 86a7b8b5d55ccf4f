import { median, sum } from '../statistics/descriptive.js'
import type { Measurements, Replicate } from './measurements.js'
import { effectOn } from './verdicts/effect.js'
import { judge, type Verdict } from './verdicts/verdict.js'

/** The time in one phase, without that of the phases inside it. Times are nanoseconds. */
export interface PhaseSummary {
  name: string
  count: number
  duration: number
  /** An iteration. */
  mean: number | null
  /** Of the benchmark's duration. Phases that run at once can add up to more than 1. */
  share: number | null
}

export interface PhaseComparison {
  name: string
  verdict: Verdict
  /** Nanoseconds an iteration: the median over the processes, or in lockstep their geometric mean. */
  base: number
  head: number
  ratio: number | null
  low: number | null
  high: number | null
}

export interface PhaseComparisons {
  /** By how much time they gained or lost, most first. */
  phases: PhaseComparison[]
  /** All the time outside the phases that moved, where some did. */
  rest: PhaseComparison | null
}

export function summarizePhases({ phases, totals }: Measurements): PhaseSummary[] {
  const over = (duration: number, whole: number | bigint): number | null =>
    whole > 0 ? duration / Number(whole) : null
  return [...phases]
    .map(([name, { count, dur }]) => ({
      name,
      count,
      duration: dur,
      mean: over(dur, totals.n),
      share: over(dur, totals.dur),
    }))
    .sort((a, b) => b.duration - a.duration)
}

export function hasMoved({ verdict }: PhaseComparison): boolean {
  return verdict !== 'unchanged' && verdict !== 'inconclusive'
}

/** Explains a benchmark's verdict, and has no part in it. Both sides must have recorded phases. */
export function comparePhases(
  base: Replicate[],
  head: Replicate[],
  threshold: number,
  alpha: number,
): PhaseComparisons {
  const [before, after] = [base, head].map((side) =>
    side.filter(({ measurements }) => measurements.totals.n > 0),
  )
  const [beforeNames, afterNames] = [before, after].map((side) =>
    side.flatMap(({ measurements }) => [...measurements.phases.keys()]),
  )
  if (beforeNames.length === 0 || afterNames.length === 0) return { phases: [], rest: null }
  const names = [...new Set([...afterNames, ...beforeNames])]

  function compare(name: string, timeOf: (measurements: Measurements) => number): PhaseComparison {
    const mean = ({ measurements }: Replicate): number =>
      Math.max(0, timeOf(measurements)) / Number(measurements.totals.n)
    const times = { name, base: median(before.map(mean)), head: median(after.map(mean)) }
    if (![...before, ...after].every((replicate) => mean(replicate) > 0)) {
      const absent = (side: Replicate[]): boolean => side.every((replicate) => mean(replicate) === 0)
      const verdict = absent(before)
        ? absent(after)
          ? 'unchanged'
          : 'added'
        : absent(after)
          ? 'removed'
          : 'inconclusive'
      return { ...times, verdict, ratio: null, low: null, high: null }
    }
    const effect = effectOn(mean, before, after, alpha / names.length)
    const [ratio, low, high] = [effect.estimate, effect.low, effect.high].map(Math.exp)
    if (effect.levels) [times.base, times.head] = effect.levels
    return { ...times, verdict: judge(effect, threshold), ratio, low, high }
  }

  const timeIn = (measurements: Measurements, name: string): number => measurements.phases.get(name)?.dur ?? 0
  const phases = names
    .map((name) => compare(name, (measurements) => timeIn(measurements, name)))
    .sort((a, b) => Math.abs(b.head - b.base) - Math.abs(a.head - a.base))
  const moved = phases.filter(hasMoved)
  const outside = (measurements: Measurements): number =>
    Number(measurements.totals.dur) - sum(moved.map(({ name }) => timeIn(measurements, name)))
  return { phases, rest: moved.length === 0 ? null : compare('the rest', outside) }
}
