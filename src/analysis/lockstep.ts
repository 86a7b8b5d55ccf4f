import type { Replicate } from './measurements.js'
import { signedRankInterval } from './ranks.js'
import { around, type Interval, mean, median, sum, variance } from './statistics.js'
import { studentCritical } from './student.js'
import { judge } from './verdict.js'

/** The numbers of pairs at which a run may stop early. */
const LOOKS = [8, 12, 18, 27, 40, 60, 90]
export const MOST_PAIRS = 135

/**
 * Looking again and again, at two statistics, gives chance more tries, so each try gets this part of the
 * allowance. The tries share most of their data: the tests' simulations show that this part is enough.
 */
const PART_OF_ALPHA = 1 / 6

/** Before a benchmark passes on its typical turn, a rare cost of this share of its mean must be ruled out. */
const RARE_COST = 0.1

/** Two processes that took turns. */
export type Pair = readonly [base: Replicate, head: Replicate]

export function isLook(pairs: number): boolean {
  return LOOKS.includes(pairs)
}

export function pairUp(base: Replicate[], head: Replicate[]): Pair[] {
  const byId = new Map(base.map((replicate) => [replicate.turns?.pair, replicate]))
  return head.flatMap((replicate) => {
    const other = replicate.turns && byId.get(replicate.turns.pair)
    return other ? [[other, replicate] as const] : []
  })
}

/** The interval for one logarithmic ratio a pair: by signed ranks, or Student's t where there are too few. */
export function pairedInterval(ratios: number[], alpha: number): Interval {
  return signedRankInterval(ratios, alpha * PART_OF_ALPHA) ?? meanInterval(ratios, alpha)
}

/**
 * The effect on the mean. Each pair gives the median ratio of its turns, which shrugs off bursts of noise
 * but is blind to a rare cost, and the ratio of its totals, which sees everything but is noisier. The first
 * speaks for the mean only where the second does not contradict it.
 */
export function lockstepEffect(pairs: Pair[], alpha: number, threshold: number): Interval {
  const turns = pairs.map(([base, head]) => [base.turns, head.turns] as [Turns, Turns])
  const typical = pairedInterval(
    turns.map(([base, head]) => medianRatio(base, head)),
    alpha,
  )
  const total = meanInterval(
    turns.map(([base, head]) => Math.log(meanOfTurns(head) / meanOfTurns(base))),
    alpha,
  )
  if (typical.estimate < total.low || typical.estimate > total.high) return total
  const [byTypical, byTotal] = [judge(typical, threshold), judge(total, threshold)]
  if (byTypical === 'slower' || byTypical === byTotal)
    return byTypical === 'inconclusive' ? wider(typical, total) : typical
  if (byTotal !== 'inconclusive') return total
  return total.high < Math.log1p(RARE_COST) ? typical : total
}

type Turns = NonNullable<Replicate['turns']>

/** Nanoseconds a call, without the time that other processes took. */
export function meanOfTurns({ calls, durations }: Turns): number {
  return sum(durations) / sum(calls)
}

/** What is still open is best described by the typical turn, unless it is the rare cost that is in doubt. */
function wider(typical: Interval, total: Interval): Interval {
  return total.high - total.estimate > Math.log1p(RARE_COST) ? total : typical
}

function medianRatio(base: Turns, head: Turns): number {
  const ratios = base.calls.map((calls, i) =>
    Math.log(head.durations[i] / head.calls[i] / (base.durations[i] / calls)),
  )
  return median(ratios.filter(Number.isFinite)) || 0
}

function meanInterval(ratios: number[], alpha: number): Interval {
  const error = Math.sqrt(variance(ratios) / ratios.length)
  return around(mean(ratios), studentCritical(alpha * PART_OF_ALPHA, ratios.length - 1) * error)
}
