// Changes in allocations that are shown beside a verdict on time.
import { around, mean, variance } from '../../statistics/descriptive.js'
import { studentCritical } from '../../statistics/student.js'
import { allocationsOf, forRatio } from '../allocations.js'
import type { Replicate } from '../measurements.js'
import { pairUp } from './pairs.js'
import { unpairedEffect } from './unpaired.js'
import { changeOf } from './verdict.js'

/** A change of fewer percent than this is not worth a mention. */
const LEAST_MENTIONED = 5

/**
 * Whether the change is significant and large, and every process of one side is past all of the other. Bytes that do
 * not gate never stop a run, so pairs get Student's interval, which needs fewer of them than a sequence.
 */
export function hasClearChange(
  base: Replicate[],
  head: Replicate[],
  threshold: number,
  alpha: number,
): boolean {
  const sides = [base, head].map((side) => side.filter(({ allocated }) => allocated !== undefined))
  if (sides.some(({ length }) => length === 0)) return false
  const log = ({ allocated = 0 }: Replicate): number => Math.log(forRatio(allocated))
  const ratios = pairUp(sides[0], sides[1]).map((pair) => log(pair[1]) - log(pair[0]))
  const { length } = ratios
  const interval =
    length < 2
      ? unpairedEffect(sides[0].map(log), sides[1].map(log), alpha)
      : around(mean(ratios), studentCritical(alpha, length - 1) * Math.sqrt(variance(ratios) / length))
  const change = changeOf(interval, Math.max(threshold, LEAST_MENTIONED))
  if (change === undefined) return false
  const [less, more] = (change === 'slower' ? sides : sides.toReversed()).map(allocationsOf)
  return less.reduce((a, b) => Math.max(a, b)) < more.reduce((a, b) => Math.min(a, b))
}

/** Whether two figures are far enough apart that more processes might show a clear change. */
export function mayDiffer(a: number, b: number): boolean {
  return Math.abs(Math.log(forRatio(a) / forRatio(b))) > Math.log1p(LEAST_MENTIONED / 100)
}
