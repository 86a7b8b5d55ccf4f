// The figures of one of Go's result lines: a count of iterations, then pairs of a value and a unit.
import type { Figures } from '../figures.js'

const NS_PER = new Map([
  ['ns/op', 1],
  ['sec/op', 1e9],
])
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$|^(NaN|[+-]?Inf)$/i

export interface GoLine {
  iterations: number
  values: [unit: string, value: number][]
  /** Whether other text stands before the figures, or after them. */
  mixed: boolean
}

export function mentionsTime(text: string): boolean {
  return /\s(ns|sec)\/op(\s|$)/i.test(text)
}

/** Whether a value follows the count as Go prints it: after a tab, and at least ten columns wide. */
export function isPadded(text: string): boolean {
  return /\d\t( +\S|[-\d]\d{9})/.test(text)
}

/** Figures at the start of a text. Only those with a time may be followed by anything else. */
export function leadingFigures(text: string): GoLine | undefined {
  const words = text.trim().split(/\s+/)
  if (!/^\d+$/.test(words[0])) return undefined
  const values: GoLine['values'] = []
  let at = 1
  for (; at + 1 < words.length && NUMBER.test(words[at]) && !NUMBER.test(words[at + 1]); at += 2)
    values.push([words[at + 1], Number(words[at])])
  const mixed = at < words.length
  const timed = values.some(([unit]) => NS_PER.has(unit.toLowerCase()))
  return values.length > 0 && (timed || !mixed) ? { iterations: Number(words[0]), values, mixed } : undefined
}

/** Figures at the end of a text, after whatever a benchmark printed, where they are laid out as Go does it. */
export function trailingFigures(text: string): GoLine | undefined {
  const cells = text.trimEnd().split('\t')
  let first = cells.length
  while (first > 1 && leadingFigures(`1 ${cells[first - 1]}`)?.mixed === false) first--
  const before = cells[first - 1]
  let start = before.length
  while (start > 0 && /\d/.test(before[start - 1])) start--
  const figures = cells.slice(first).join('\t')
  // Go pads its values, which tells them from a table that a benchmark prints.
  if (start === before.length || !(mentionsTime(figures) || figures.startsWith(' '))) return undefined
  const line = leadingFigures(`${before.slice(start)} ${figures}`)
  const lead = cells.slice(0, first - 1).join('') + before.slice(0, start)
  return line && { ...line, mixed: lead.trim() !== '' }
}

/** There are none where the time is no number of 0 or more. Any other unit without a number is left out. */
export function figuresOf({ iterations, values }: GoLine): Omit<Figures, 'identity'> | undefined {
  const scaleOf = (unit: string): number => NS_PER.get(unit.toLowerCase()) ?? 0
  const time = values.find(([unit]) => scaleOf(unit) > 0)
  const mean = time === undefined ? 0 : time[1] * scaleOf(time[0])
  if (!(mean >= 0)) return undefined
  const units = new Map(values.filter(([unit, value]) => scaleOf(unit) === 0 && Number.isFinite(value)))
  const megabytes = [...units].find(([unit]) => unit.toLowerCase() === 'mb/s')?.[1] ?? 0
  const bytes = units.get('B/op') ?? -1
  return {
    iterations,
    mean,
    untimed: time === undefined,
    size: (Math.max(0, megabytes) * mean * iterations) / 1000,
    allocated: bytes >= 0 ? bytes : undefined,
    units,
  }
}
