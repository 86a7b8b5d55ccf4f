import { around } from '../../statistics/descriptive.js'
import { allocationsOf, forRatio } from '../allocations.js'
import type { Replicate } from '../measurements.js'
import { pairedInterval } from './lockstep.js'
import { pairUp } from './pairs.js'
import { unpairedEffect } from './unpaired.js'
import { type Effect, judge } from './verdict.js'

/** Beside a verdict on time, a change of fewer percent than this is not worth a mention. */
const LEAST_MENTIONED = 5

/** There is none where a side lacks the figure. */
export function allocationEffect(base: Replicate[], head: Replicate[], alpha: number): Effect | undefined {
  const [before, after] = [base, head].map((side) => side.filter(({ allocated }) => allocated !== undefined))
  if (before.length === 0 || after.length === 0) return undefined
  const log = ({ allocated = 0 }: Replicate): number => Math.log(forRatio(allocated))
  if (new Set([...before, ...after].map(log)).size === 1) return { ...around(0, 0), method: 'exact' }
  const ratios = pairUp(before, after).map((pair) => log(pair[1]) - log(pair[0]))
  return ratios.length < 2
    ? unpairedEffect(before.map(log), after.map(log), alpha)
    : { ...pairedInterval(ratios, alpha), method: 'lockstep' }
}

/** Whether the change is significant and large, and every process of one side is past all of the other. */
export function hasClearChange(
  base: Replicate[],
  head: Replicate[],
  threshold: number,
  alpha: number,
): boolean {
  const effect = allocationEffect(base, head, alpha)
  const verdict = effect && judge(effect, Math.max(threshold, LEAST_MENTIONED))
  if (verdict !== 'slower' && verdict !== 'faster') return false
  const [less, more] = (verdict === 'slower' ? [base, head] : [head, base]).map(allocationsOf)
  return less.reduce((a, b) => Math.max(a, b)) < more.reduce((a, b) => Math.min(a, b))
}

/** Whether two figures are far enough apart that more processes might show a clear change. */
export function mayDiffer(a: number, b: number): boolean {
  return Math.abs(Math.log(forRatio(a) / forRatio(b))) > Math.log1p(LEAST_MENTIONED / 100)
}
