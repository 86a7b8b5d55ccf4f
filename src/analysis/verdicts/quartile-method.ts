// Judges pairs whose turns were stored with quartiles. Those runs stopped by this method's intervals, and
// their processes were barely warm, so no other method is valid for them. Its results must not change.
import { around, type Interval, lowerQuartile, mean, median, variance } from '../../statistics/descriptive.js'
import { signedRankInterval } from '../../statistics/ranks.js'
import { studentCritical } from '../../statistics/student.js'
import { meanOfTurns, type Pair, type Turns } from './pairs.js'
import { judge } from './verdict.js'

/**
 * Looking again and again, at two statistics, gives chance more tries, so each try gets this part of the
 * allowance. The tries share most of their data: the tests' simulations show that this part is enough.
 */
const PART_OF_ALPHA = 1 / 6

/** A benchmark passes on its quick calls only once its totals rule out a change of this many points more than the threshold. */
const HIDDEN_POINTS = 3

/** Quick calls are compared within blocks of so many turns: short enough for the machine's speed to hold. */
const BLOCK_TURNS = 12

/**
 * The interval for one logarithmic ratio a pair. Signed ranks shrug off a stray process, and Student's t does
 * better with few pairs, so it is the narrower of the two.
 */
export function quartileMethodInterval(ratios: number[], alpha: number): Interval {
  const [ranked, plain] = [signedRankInterval(ratios, alpha * PART_OF_ALPHA), meanInterval(ratios, alpha)]
  return ranked !== undefined && ranked.high - ranked.low < plain.high - plain.low ? ranked : plain
}

/**
 * The effect on the mean. Each pair gives two ratios. That of its *quick* calls is precise, since noise only
 * ever adds time, but blind to a cost that only some calls pay. That of its *totals* sees everything, noise
 * included. The first speaks for the mean only as far as the second bears it out.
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
