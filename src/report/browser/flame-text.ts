// What a flame graph says of its frames. All of it is plain text.
import { formatChange, formatShare, formatTime, plural } from '../../text/units.js'
import type { Fill, Flame, FlameFrame } from '../html/data.js'

export function fillOf({ base, head, cause }: FlameFrame, { leastChange, alone }: Flame): Fill {
  if (cause !== undefined) return `${cause}-cause`
  return alone || Math.abs(head - base) < leastChange ? 'plain' : head > base ? 'slower' : 'faster'
}

/** The change comes first, since a narrow frame loses the end of its label. */
export function labelOf(frame: FlameFrame, flame: Flame): string {
  if (flame.alone) return `${frame.name} ${formatTime(frame.head)}`
  const change = fillOf(frame, flame) === 'plain' ? '' : `${signed(frame.head - frame.base)} `
  return `${change}${frame.name}${frame.edited ? ', edited' : ''}`
}

export function detailsOf(frame: FlameFrame, flame: Flame): string {
  const { name, place, base, head, ownBase, ownHead, edited, cause } = frame
  const marks = [
    place === '' ? name : `${name} (${place})`,
    edited && 'edited',
    cause && `a cause: ${cause}`,
    base === 0 && !flame.alone && 'seen here only in the head',
    head === 0 && 'seen here only in the base',
  ]
  const times = `With its calls: ${timesOf(base, head, flame)}. By itself: ${timesOf(ownBase, ownHead, flame)}.`
  return `${marks.filter(Boolean).join(', ')}\n${times}`
}

/** `outermost` are the matches that no other match calls, so that no time counts twice. */
export function searchSummary(count: number, outermost: FlameFrame[], flame: Flame): string {
  if (count === 0) return 'No frame matches.'
  const total = (side: 'base' | 'head'): number => outermost.reduce((sum, frame) => sum + frame[side], 0)
  return `${plural(count, 'frame')}: ${timesOf(total('base'), total('head'), flame)}. Enter zooms to each.`
}

function timesOf(base: number, head: number, { alone, frames: [root] }: Flame): string {
  return alone ? `${formatTime(head)} (${formatShare(head / root.head)})` : both(base, head)
}

function both(base: number, head: number): string {
  const share = base > 0 && head > 0 ? `, ${formatChange(head / base)}` : ''
  return `${formatTime(base)} → ${formatTime(head)} (${signed(head - base)}${share})`
}

function signed(nanoseconds: number): string {
  return `${nanoseconds > 0 ? '+' : ''}${formatTime(nanoseconds)}`
}
