// A script may only hand over durations. Its wall time is then that of its loop, and says nothing of the workload.
import { NS_PER_MS } from '../../runtime/duration.js'
import { median } from '../../statistics/descriptive.js'
import type { Replicate } from '../measurements.js'
import { iterationsOf, meanOf, periodOf } from '../process-figures.js'

/** A loop that does nothing but record takes at most so many nanoseconds an iteration, and in all. */
const IDLE_LOOP = { cold: 50_000, warm: 3000, warmingUp: 30 * NS_PER_MS, all: 1000 * NS_PER_MS }

/** Iterations overlap where their durations add up to so many times the wall time. */
const OVERLAP = 2

/** The nanoseconds of a typical process. */
export function typicalWallTime(side: Replicate[]): number {
  return median(side.map((replicate) => periodOf(replicate) * iterationsOf(replicate)))
}

/** Whether durations were handed over as fast as a loop can, as by `endIteration(5)` with no work around it. */
export function hasMadeUpWallTime(side: Replicate[]): boolean {
  const madeUp = side.filter((replicate) => {
    const [count, period, mean] = [iterationsOf(replicate), periodOf(replicate), meanOf(replicate)]
    const { cold, warm, warmingUp, all } = IDLE_LOOP
    const idle = Math.min(cold * count, warmingUp + warm * count, all)
    return period > 0 && mean > OVERLAP * period && period * count - mean < idle
  })
  return 2 * madeUp.length >= side.length
}
