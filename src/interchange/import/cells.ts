// What a cell can mean, judged by its own text.
import { type DecimalMark, parseNumber } from './numbers.js'
import { type DateOrder, parseSpelledDate } from './spelled-dates.js'

export type Kind = 'missing' | 'boolean' | 'number' | 'date' | 'text'

/** A cell's value in each way of reading that fits it. */
export type Readings<Way> = [Way, number | bigint][]

export type Meaning =
  | { kind: 'missing' }
  | { kind: 'text' }
  | { kind: 'boolean'; value: boolean }
  | { kind: 'number'; readings: Readings<DecimalMark> }
  | { kind: 'date'; readings: Readings<DateOrder> }

export const MISSING = /^(n\/?a|#n\/a|null|none|-|)$/i
const BOOLEAN = /^(true|false)$/i
/** How `export` writes the doubles that JSON has no number for. */
const NOT_FINITE = /^(NaN|-?Infinity)$/
/** No number is longer: the exact decimals of the smallest double take 1,077 characters. */
const LONGEST_VALUE = 1100

const MARKS: DecimalMark[] = ['point', 'comma']
const ORDERS: DateOrder[] = ['dmy', 'mdy']

/** A `quoted` cell is a JSON string, which is no boolean and no finite number. */
export function meaningOf(text: string, quoted: boolean): Meaning {
  if (text.length > LONGEST_VALUE) return { kind: 'text' }
  if (MISSING.test(text)) return { kind: 'missing' }
  if (!quoted && BOOLEAN.test(text)) return { kind: 'boolean', value: text.length === 4 }
  const numbers = quoted && !NOT_FINITE.test(text) ? [] : readingsOf(text, MARKS, parseNumber)
  if (numbers.length > 0) return { kind: 'number', readings: numbers }
  const dates = readingsOf(quoted ? text.trim() : text, ORDERS, parseSpelledDate)
  return dates.length > 0 ? { kind: 'date', readings: dates } : { kind: 'text' }
}

export function kindOf(text: string): Kind {
  return meaningOf(text, false).kind
}

export function looksLikeValue(text: string): boolean {
  const kind = kindOf(text)
  return kind !== 'text' && kind !== 'missing'
}

function readingsOf<Way>(
  text: string,
  ways: Way[],
  parse: (text: string, way: Way) => number | bigint | undefined,
): Readings<Way> {
  const found: Readings<Way> = []
  for (const way of ways) {
    const value = parse(text, way)
    if (value !== undefined) found.push([way, value])
  }
  return found
}

/** A cell and its place, for a message. */
export function describeCell(text: string, line: number, path: string): string {
  return `"${shortened(text)}" (line ${line}, column "${shortened(path)}")`
}

export function shortened(text: string): string {
  return text.length > 200 ? `${text.slice(0, 200)}…` : text
}
