// Bytes allocated a call: each process gives one figure, which may well be 0, or the same as every other's.
import { around, median } from '../statistics/descriptive.js'
import type { Replicate } from './measurements.js'
import type { Effect } from './verdicts/effect.js'
import { pairedInterval } from './verdicts/lockstep.js'
import { pairUp } from './verdicts/pairs.js'
import { unpairedEffect } from './verdicts/unpaired.js'
import { judge } from './verdicts/verdict.js'

/** The metric's name. */
export const ALLOCATED = 'allocated'

/** What to do about recordings without the figure. */
export const HOW_TO_COUNT =
  'only "perfrec run" counts allocations, and only for the tasks of a harness; record with it, or use another metric'

/** Beside a verdict on time, a change of fewer percent than this is not worth a mention. */
const LEAST_MENTIONED = 5

/** The figures of the processes that have one. */
export function allocationsOf(replicates: Replicate[]): number[] {
  return replicates.flatMap(({ allocated }) => allocated ?? [])
}

/** The median over the processes. */
export function allocatedBy(replicates: Replicate[]): number | null {
  const values = allocationsOf(replicates)
  return values.length === 0 ? null : median(values)
}

/** In a ratio, less than a byte counts as one, so that 0 can be compared. */
export function forRatio(bytes: number): number {
  return Math.max(1, bytes)
}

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
