import { parseIsoDate } from '../dates.js'

export type DateOrder = 'dmy' | 'mdy'

const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
)
const TIME =
  /[T ,]+(\d\d?):(\d\d)(?::(\d\d)([.,]\d+)?)? ?(?:([ap])\.?m\.?)? ?(?:(?:GMT|UTC|Z)?([+-]\d\d:?\d\d)?)(?: \(.*\))?$/i

/** The milliseconds of a date in any usual spelling. `order` matters only where the year comes last. */
export function parseSpelledDate(text: string, order: DateOrder): number | undefined {
  if (!/^[\w+-].*\d/.test(text) || text.length > 80) return undefined
  // The first is for the years past 9999 and before 0, which only `export` writes.
  const exact = /^[+-]\d{6}-/.test(text) ? Date.parse(text) : parseIsoDate(text)
  if (exact !== undefined) return Number.isNaN(exact) ? undefined : exact
  const time = TIME.exec(text)
  const day = dayOf(text.slice(0, time?.index).replace(/^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /i, ''), order)
  if (day === undefined || time === null) return day === undefined ? undefined : parseIsoDate(day)
  const [, hour, minute, second = '00', fraction = '', half, offset = ''] = time
  if (half !== undefined && Number(hour) > 12) return undefined
  const hours = half === undefined ? hour : (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0)
  return parseIsoDate(`${day}T${hours}:${minute}:${second}${fraction}${offset}`)
}

function dayOf(text: string, order: DateOrder): string | undefined {
  const parts = text.replace(/(?<=\d)(st|nd|rd|th)\b/i, '').split(/[-/., ]+/)
  if (parts.length !== 3) return undefined
  const named = parts.findIndex((part) => /^[a-z]{3,}$/i.test(part))
  if (named >= 0)
    parts[named] = String(MONTHS.findIndex((month) => month.startsWith(parts[named].toLowerCase())) + 1)
  // Dates with dots are day first wherever they are written.
  const dayFirst = named >= 0 ? named === 1 : order === 'dmy' || text.includes('.')
  const [year, month, day] =
    parts[0].length === 4 ? parts : dayFirst ? parts.toReversed() : [parts[2], parts[0], parts[1]]
  return `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`
}
