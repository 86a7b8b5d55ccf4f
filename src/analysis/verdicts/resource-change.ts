// Changes in a resource that are shown beside a verdict on another metric.
import { around, mean, variance } from '../../statistics/descriptive.js'
import { studentCritical } from '../../statistics/student.js'
import type { Replicate } from '../measurements.js'
import { figuresOf, forRatio, having, type Resource, stepOf, TRAITS } from '../resources.js'
import { pairUp, type Sides } from './pairs.js'
import { FEWEST_FOR_SPREAD, unpairedEffect } from './unpaired.js'
import { changeOf } from './verdict.js'

/**
 * The direction of a change that is significant and large, where every process of one side is past all of the other
 * by more than a step. A figure that does not gate never stops a run, so pairs get Student's interval, which needs
 * fewer of them than a sequence.
 */
export function clearChange(
  { base, head }: Sides,
  resource: Resource,
  threshold: number,
  alpha: number,
): 'slower' | 'faster' | undefined {
  const { of, leastPercent } = TRAITS[resource]
  const step = stepOf(figuresOf([...base, ...head], resource), resource)
  const sides = [base, head].map((side) => having(side, resource))
  if (sides.some(({ length }) => length === 0)) return undefined
  const log = (replicate: Replicate): number => Math.log(forRatio(of(replicate), step))
  const ratios = pairUp(sides[0], sides[1]).map((pair) => log(pair[1]) - log(pair[0]))
  const { length } = ratios
  const intervals = [
    length < FEWEST_FOR_SPREAD && unpairedEffect(sides[0].map(log), sides[1].map(log), alpha),
    length > 1 &&
      around(mean(ratios), studentCritical(alpha, length - 1) * Math.sqrt(variance(ratios) / length)),
  ]
  const change = intervals
    .map((interval) => (interval ? changeOf(interval, Math.max(threshold, leastPercent)) : undefined))
    .find(Boolean)
  if (change === undefined) return undefined
  const [less, more] = (change === 'slower' ? sides : sides.toReversed()).map((side) =>
    figuresOf(side, resource),
  )
  return less.reduce((a, b) => Math.max(a, b)) + (step ?? 0) < more.reduce((a, b) => Math.min(a, b))
    ? change
    : undefined
}

/** Whether two figures are far enough apart that more processes might show a clear change. */
export function mayDiffer(a: number, b: number, resource: Resource): boolean {
  const ratio = forRatio(a) / forRatio(b)
  return Math.abs(Math.log(ratio)) > Math.log1p(TRAITS[resource].leastPercent / 100)
}
