import { type Interval, median, sum } from './descriptive.js'
import { studentCritical } from './student.js'

/** Up to this many differences the null distribution is counted exactly; past it, it is all but normal. */
const MOST_EXACT = 900

/**
 * The Hodges-Lehmann shift from `base` to `head`, with the interval that the Mann-Whitney test gives.
 * There is none where the samples are too small for any outcome to be as rare as `alpha`.
 */
export function rankSumInterval(base: number[], head: number[], alpha: number): Interval | undefined {
  const differences = head.flatMap((h) => base.map((b) => h - b))
  return intervalAt(differences, rankSumCritical(base.length, head.length, alpha))
}

/** The largest U that is significant at `alpha`, both tails together; -1 where none is. */
export function rankSumCritical(n: number, m: number, alpha: number): number {
  if (n * m > MOST_EXACT && Math.min(n, m) > 8) {
    return normalCritical((n * m) / 2, (n * m * (n + m + 1)) / 12, alpha)
  }
  // The orderings with each U are the coefficients of the Gaussian binomial, built a factor at a time.
  const ways = new Array<number>(n * m + 1).fill(0)
  ways[0] = 1
  for (let i = 1; i <= Math.min(n, m); i++) {
    const top = Math.max(n, m) + i
    for (let u = n * m; u >= top; u--) ways[u] -= ways[u - top]
    for (let u = i; u <= n * m; u++) ways[u] += ways[u - i]
  }
  return lastRare(ways, alpha)
}

function intervalAt(estimates: number[], critical: number): Interval | undefined {
  if (critical < 0) return undefined
  const sorted = Float64Array.from(estimates).sort()
  return { estimate: median(sorted), low: sorted[critical], high: sorted[sorted.length - 1 - critical] }
}

/** The last outcome of the lower tail, given the ways in which each can come about. */
function lastRare(ways: number[], alpha: number): number {
  let allowed = (alpha / 2) * sum(ways)
  const firstTooLikely = ways.findIndex((count) => {
    allowed -= count
    return allowed < 0
  })
  return firstTooLikely - 1
}

function normalCritical(center: number, variance: number, alpha: number): number {
  return Math.floor(center - 0.5 - studentCritical(alpha, Infinity) * Math.sqrt(variance))
}
