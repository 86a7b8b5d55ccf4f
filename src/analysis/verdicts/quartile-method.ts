// Judges pairs whose turns were stored with quartiles. Those runs stopped by this method's intervals, and
// their processes were barely warm, so no other method is valid for them. Its results must not change.
import { around, type Interval, lowerQuartile, mean, median, variance } from '../../statistics/descriptive.js'
import { signedRankInterval } from '../../statistics/ranks.js'
import { studentCritical } from '../../statistics/student.js'
import { meanOfTurns, type Pair, type Turns } from './pairs.js'
import { judge } from './verdict.js'

/**
 * Each test gets this share of the significance level, since two statistics are tested after every pair. The
 * tests share most of their data, and the simulations show that this share keeps the overall level.
 */
const PART_OF_ALPHA = 1 / 6

/** The lower quartile may pass a benchmark only if the mean rules out a change of the threshold plus these points. */
const HIDDEN_POINTS = 3

/** Lower quartiles are compared within blocks of so many turns: short enough for the machine's speed to hold. */
const BLOCK_TURNS = 12

/**
 * The interval for one logarithmic ratio a pair. Signed ranks resist an outlier, and Student's t does
 * better with few pairs, so it is the narrower of the two.
 */
export function quartileMethodInterval(ratios: number[], alpha: number): Interval {
  const [ranked, plain] = [signedRankInterval(ratios, alpha * PART_OF_ALPHA), meanInterval(ratios, alpha)]
  return ranked !== undefined && ranked.high - ranked.low < plain.high - plain.low ? ranked : plain
}

/**
 * The effect on the mean. The ratio of the lower quartiles is precise, since noise only adds time, but misses a
 * cost that only some calls pay. So it is used only if it lies within the interval for the ratio of the means,
 * and their verdicts do not conflict.
 */
export function quartileMethodEffect(pairs: Pair[], alpha: number, threshold: number): Interval {
  const turns = pairs.map(([base, head]) => [base.turns, head.turns] as [Turns, Turns])
  const quartile = quartileMethodInterval(
    turns.map(([base, head]) => quartileRatio(base, head)),
    alpha,
  )
  const total = meanInterval(
    turns.map(([base, head]) => Math.log(meanOfTurns(head) / meanOfTurns(base))),
    alpha,
  )
  if (quartile.estimate < total.low || quartile.estimate > total.high) return total
  const [byQuartile, byTotal] = [judge(quartile, threshold), judge(total, threshold)]
  if (byTotal !== 'inconclusive')
    return byQuartile === byTotal && quartile.high - quartile.low < total.high - total.low ? quartile : total
  const meanAgrees =
    byQuartile === 'slower'
      ? total.estimate > -Math.log1p(threshold / 100)
      : total.high < Math.log1p((threshold + HIDDEN_POINTS) / 100)
  return meanAgrees ? quartile : total
}

function quartileRatio({ quartiles: base = [] }: Turns, { quartiles: head = [] }: Turns): number {
  const { length } = base
  const blocks = Math.max(1, Math.round(length / BLOCK_TURNS))
  const ratios = Array.from({ length: blocks }, (_, block) => {
    const [from, to] = [block, block + 1].map((edge) => Math.floor((edge * length) / blocks))
    return Math.log(lowerQuartile(head.slice(from, to)) / lowerQuartile(base.slice(from, to)))
  })
  return median(ratios.filter(Number.isFinite)) || 0
}

function meanInterval(ratios: number[], alpha: number): Interval {
  const error = Math.sqrt(variance(ratios) / ratios.length)
  return around(mean(ratios), studentCritical(alpha * PART_OF_ALPHA, ratios.length - 1) * error)
}
