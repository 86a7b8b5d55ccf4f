// What a flame graph says of its frames. All of it is plain text.
import { formatChange, formatTime, plural } from '../../text/units.js'
import type { Fill, FlameFrame } from '../html/data.js'

export function fillOf({ base, head, cause }: FlameFrame, leastChange: number): Fill {
  if (cause !== undefined) return `${cause}-cause`
  return Math.abs(head - base) < leastChange ? 'plain' : head > base ? 'slower' : 'faster'
}

/** The change comes first, since a narrow frame loses the end of its label. */
export function labelOf(frame: FlameFrame, leastChange: number): string {
  const change = fillOf(frame, leastChange) === 'plain' ? '' : `${signed(frame.head - frame.base)} `
  return `${change}${frame.name}${frame.edited ? ', edited' : ''}`
}

export function detailsOf({ name, place, base, head, ownBase, ownHead, edited, cause }: FlameFrame): string {
  const marks = [
    place === '' ? name : `${name} (${place})`,
    edited && 'edited',
    cause && `a cause: ${cause}`,
    base === 0 && 'seen here only in the head',
    head === 0 && 'seen here only in the base',
  ]
  return `${marks.filter(Boolean).join(', ')}\nWith its calls: ${both(base, head)}. By itself: ${both(ownBase, ownHead)}.`
}

/** `outermost` are the matches that no other match calls, so that no time counts twice. */
export function searchSummary(count: number, outermost: FlameFrame[]): string {
  if (count === 0) return 'No frame matches.'
  const total = (side: 'base' | 'head'): number => outermost.reduce((sum, frame) => sum + frame[side], 0)
  return `${plural(count, 'frame')}: ${both(total('base'), total('head'))}. Enter zooms to each.`
}

function both(base: number, head: number): string {
  const share = base > 0 && head > 0 ? `, ${formatChange(head / base)}` : ''
  return `${formatTime(base)} → ${formatTime(head)} (${signed(head - base)}${share})`
}

function signed(nanoseconds: number): string {
  return `${nanoseconds > 0 ? '+' : ''}${formatTime(nanoseconds)}`
}
