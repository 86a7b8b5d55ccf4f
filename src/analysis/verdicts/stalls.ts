// Whether a server stalls in the head. A stall that comes every few seconds meets another request in each process, so
// no single benchmark shows it, and all that one process served are taken together.
import { NS_PER_MS } from '../../runtime/duration.js'
import { median } from '../../statistics/descriptive.js'
import type { ComparisonFinding } from '../findings/comparison.js'
import { latencyAt, type Replicate } from '../measurements.js'
import type { Sides } from './pairs.js'
import { risesClearly } from './tails.js'

/** A pause of fewer nanoseconds may be one more collection of garbage. */
const LEAST_NS: number = 10 * NS_PER_MS

/** `alpha` is the chance of a false finding. */
export function serverStalls(benchmarks: Sides[], alpha: number): ComparisonFinding[] {
  const served = benchmarks.filter(({ base, head }) => [base, head].every((side) => side[0]?.server))
  if (served.length === 0) return []
  const typical = (side: Replicate[]): number => median(side.map((each) => nsAt(each, 50)))
  const [from, to] = (['base', 'head'] as const).map((role) => {
    const longest = new Map<string, number>()
    for (const sides of served) {
      // The slowest answers may follow a request that got slower as a whole.
      const slowdown = Math.max(1, typical(sides[role]) / typical(sides.base) || 1)
      for (const each of sides[role]) {
        const pause = (nsAt(each, 100) - nsAt(each, 50)) / slowdown
        longest.set(each.process, Math.max(pause, longest.get(each.process) ?? 0))
      }
    }
    return [...longest.values()]
  })
  const [before, after] = [median(from), median(to)]
  return after - before > LEAST_NS && risesClearly(from, to, 1, 1, alpha)
    ? [{ code: 'server-stalls', before, after }]
    : []
}

function nsAt({ measurements }: Replicate, percent: number): number {
  return latencyAt(measurements, percent) ?? 0
}
