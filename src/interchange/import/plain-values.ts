// The hot path: the spellings that programs write, read in place with no regular expression and no new string.
import { SHORTEST_HASH } from './column.js'
import type { TextRow } from './table.js'

/** A cell's form is one of these, plus for a number the flags below. It is under 31, so a set of them is an int32. */
export const Form = { other: 0, date: 1, boolean: 2, integer: 4, decimal: 8 } as const
const NEGATIVE = 1
/** An integer that could be a hash, or a decimal whose mark could be a thousands separator. */
const DOUBTFUL = 2
const WITH_COMMA = 4
const WITH_EXPONENT = 8

/** The value that `scanPlain` last read. Returning a double would allocate it. */
export const scanned: Float64Array = new Float64Array(1)

const POWERS_OF_TEN: Float64Array = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`))
const DAYS_BEFORE_MONTH: number[] = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365]
const [SPACE, PLUS, COMMA, MINUS, POINT, ZERO, COLON, T, Z, E] = [32, 43, 44, 45, 46, 48, 58, 84, 90, 101]

/**
 * Reads a cell into `scanned`, and returns its form. Cells of one form show the same of their column, and are
 * read by the same rule. An integer past 2^53 is rounded.
 */
export function scanPlain(row: TextRow, start: number, end: number): number {
  const { codes } = row
  if (start === end) return Form.other
  const sign = codes[start] === MINUS ? NEGATIVE : 0
  const first = start + sign
  let at = first
  let digits = 0
  let code = 0
  for (; at < end; at++) {
    code = codes[at]
    if (code < ZERO || code > ZERO + 9) break
    digits = digits * 10 + (code - ZERO)
  }
  const length = at - first
  if (length === 0) return scanBoolean(codes, start, end)
  const small = codes[first] === ZERO
  if (small && length > 1) return Form.other
  if (at === end) {
    scanned[0] = sign ? 0 - digits : digits
    return length > 19 ? Form.other : Form.integer + sign + (length >= SHORTEST_HASH ? DOUBTFUL : 0)
  }
  if (code === MINUS && length === 4 && !sign) return scanDate(codes, start, end, digits)
  if (code !== POINT && code !== COMMA) return Form.other
  const mark = at++
  for (; at < end; at++) {
    const digit = codes[at] - ZERO
    if (digit < 0 || digit > 9) break
    digits = digits * 10 + digit
  }
  const places = at - mark - 1
  if (places === 0 || end - start > 40) return Form.other
  const grouped = places === 3 && length <= 3 && !small
  const form = Form.decimal + sign + (grouped ? DOUBTFUL : 0) + (code === COMMA ? WITH_COMMA : 0)
  if (at === end && digits < 2 ** 53 && places < POWERS_OF_TEN.length) {
    // Both are exact, so the quotient is the nearest double.
    scanned[0] = (sign ? -digits : digits) / POWERS_OF_TEN[places]
    return form
  }
  if (at < end && (codes[at] !== E || code === COMMA || codes[end - 1] < ZERO)) return Form.other
  const spelled = row.slice(start, end)
  scanned[0] = Number(code === COMMA ? spelled.replace(',', '.') : spelled)
  if (at === end) return form
  return Number.isNaN(scanned[0]) || spelled !== spelled.trim() ? Form.other : form + WITH_EXPONENT
}

function scanBoolean(codes: Uint16Array, start: number, end: number): number {
  const word = end - start === 4 ? 'true' : 'false'
  if (end - start !== word.length) return Form.other
  for (let i = 0; i < word.length; i++)
    if ((codes[start + i] | 0x20) !== word.charCodeAt(i)) return Form.other
  scanned[0] = word.length === 4 ? 1 : 0
  return Form.boolean
}

/** As in 2026-03-14T15:04:05, with any fraction, and with Z, +01:00 or no zone. */
function scanDate(codes: Uint16Array, start: number, end: number, year: number): number {
  if (end - start < 19 || end - start > 40) return Form.other
  const between = codes[start + 10]
  if (codes[start + 7] !== MINUS || (between !== T && between !== SPACE)) return Form.other
  const month = twoDigits(codes, start + 5)
  const day = twoDigits(codes, start + 8)
  const minutes = minutesOf(codes, start + 11)
  const seconds = codes[start + 16] === COLON ? twoDigits(codes, start + 17) : -1
  if (month < 1 || month > 12 || day < 1 || minutes < 0 || seconds < 0 || seconds > 59) return Form.other
  const leap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 1 : 0
  if (day > DAYS_BEFORE_MONTH[month] - DAYS_BEFORE_MONTH[month - 1] + (month === 2 ? leap : 0))
    return Form.other
  let at = start + 19
  let milliseconds = 0
  if (at < end && codes[at] === POINT) {
    for (let weight = 100; ++at < end; weight = (weight / 10) | 0) {
      const digit = codes[at] - ZERO
      if (digit < 0 || digit > 9) break
      milliseconds += digit * weight
    }
    if (at === start + 20) return Form.other
  }
  let offset = 0
  const zone = at < end ? codes[at++] : Z
  if (zone !== Z || at < end) {
    offset = end - at === 5 && (zone === PLUS || zone === MINUS) ? minutesOf(codes, at) : -1
    if (offset < 0) return Form.other
  }
  const past = (year | 0) - 1
  const leapDays = (past >> 2) - ((past / 100) | 0) + ((past / 400) | 0) + (month > 2 ? leap : 0)
  const days = past * 365 + leapDays + DAYS_BEFORE_MONTH[month - 1] + day - 719_163
  scanned[0] =
    ((days * 1440 + minutes - (zone === MINUS ? -offset : offset)) * 60 + seconds) * 1000 + milliseconds
  return Form.date
}

/** The minutes in HH:MM, or -1. */
function minutesOf(codes: Uint16Array, at: number): number {
  const hours = twoDigits(codes, at)
  const minutes = twoDigits(codes, at + 3)
  const valid = codes[at + 2] === COLON && hours >= 0 && hours < 24 && minutes >= 0 && minutes < 60
  return valid ? hours * 60 + minutes : -1
}

function twoDigits(codes: Uint16Array, at: number): number {
  const tens = codes[at] - ZERO
  const ones = codes[at + 1] - ZERO
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? tens * 10 + ones : -1
}
