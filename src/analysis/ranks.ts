import { type Interval, median, sum } from './statistics.js'
import { studentCritical } from './student.js'

/** Up to this many differences the null distribution is counted exactly; past it, it is all but normal. */
const MOST_EXACT = 900

/**
 * The Hodges-Lehmann shift from `base` to `head`, with the interval that the Mann-Whitney test gives.
 * There is none where the samples are too small for any outcome to be as rare as `alpha`.
 */
export function rankSumInterval(base: number[], head: number[], alpha: number): Interval | undefined {
  const rank = rankSumCritical(base.length, head.length, alpha) + 1
  if (rank < 1) return undefined
  const differences = Float64Array.from(head.flatMap((h) => base.map((b) => h - b))).sort()
  return {
    estimate: median(differences),
    low: differences[rank - 1],
    high: differences[differences.length - rank],
  }
}

/** The largest U that is significant at `alpha`, both tails together; -1 where none is. */
export function rankSumCritical(n: number, m: number, alpha: number): number {
  if (n * m > MOST_EXACT && Math.min(n, m) > 8) {
    const spread = Math.sqrt((n * m * (n + m + 1)) / 12)
    return Math.max(
      -1,
      Math.floor((n * m) / 2 - 0.5 - studentCritical(alpha, Number.POSITIVE_INFINITY) * spread),
    )
  }
  // The orderings with each U are the coefficients of the Gaussian binomial, built a factor at a time.
  const ways = new Array<number>(n * m + 1).fill(0)
  ways[0] = 1
  for (let i = 1; i <= Math.min(n, m); i++) {
    const top = Math.max(n, m) + i
    for (let u = n * m; u >= top; u--) ways[u] -= ways[u - top]
    for (let u = i; u <= n * m; u++) ways[u] += ways[u - i]
  }
  let allowed = (alpha / 2) * sum(ways)
  const firstTooLikely = ways.findIndex((count) => {
    allowed -= count
    return allowed < 0
  })
  return firstTooLikely - 1
}
