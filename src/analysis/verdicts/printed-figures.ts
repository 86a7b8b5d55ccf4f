// Where the figures that programs print cannot support a pass, or contradict one.
import { variance } from '../../statistics/descriptive.js'
import type { ComparisonFinding } from '../findings/comparison.js'
import type { Replicate } from '../measurements.js'
import { logCostOf } from '../reported.js'
import { effectOn } from './effect.js'
import type { Sides } from './pairs.js'
import { bandOf, changeOf } from './verdict.js'

/** The times of so many processes a side are never this close, unless the script has set them. */
const FIXED = { processes: 3, range: 0.01 }

/** A printed figure is worth a warning where it has moved by so many percent. */
const LEAST_PERCENT = 10

/** Why equal figures would not show equal speed: they have too few digits, or are a deadline that the script keeps. */
export function bluntness(sides: Replicate[][], threshold: number): ComparisonFinding | undefined {
  const notes = sides.flat().flatMap(({ reported }) => reported ?? [])
  if (notes.length === 0) return undefined
  const logs = sides.map((side) => side.map(logCostOf))
  const precision = Math.max(...notes.map((note) => note.precision))
  // Figures that scatter over several steps of their last digit have a mean that is finer than one.
  const isStuck = logs.every((side) => !(Math.sqrt(variance(side)) > Math.log1p(precision) / 2))
  if (100 * precision > bandOf(threshold) && isStuck) return { code: 'coarse-figure', precision }
  const isFixed =
    notes.every(({ polled }) => polled) &&
    logs.every(({ length }) => length >= FIXED.processes) &&
    Math.max(...logs.flat()) - Math.min(...logs.flat()) < FIXED.range
  return isFixed ? { code: 'fixed-figure' } : undefined
}

/** Finds the figures that a command prints and that have moved, where its wall time shows no such change. */
export function printedChanges(
  { base, head }: Sides,
  verdicts: string[],
  threshold: number,
  alpha: number,
): ComparisonFinding[] {
  const all = [...base, ...head]
  const names = [...(head[0].printed?.keys() ?? [])].filter((name) =>
    all.every(({ printed }) => printed?.get(name)),
  )
  const figures = names.flatMap((name) => {
    const effect = effectOn(({ printed }) => printed?.get(name) as number, base, head, alpha / names.length)
    const change = changeOf(effect, Math.max(threshold, LEAST_PERCENT))
    return change === undefined || verdicts.includes(change) ? [] : { name, ratio: Math.exp(effect.estimate) }
  })
  return figures.length === 0 ? [] : [{ code: 'printed-change', figures }]
}
