// Finds the times and rates in a text, and brings them to one scale: the nanoseconds that one of something takes.
import { type DecimalMark, NUMBER, parseNumber } from './numbers.js'

/** A time or a rate, as it was printed. */
export interface Quantity {
  /** A `time` may be that of one call or of many. */
  kind: 'time' | 'time-per-op' | 'rate'
  /** `ns`, or for a rate what it counts, as in `ops/s` or `B/s`. */
  unit: string
  /** Not a number where its digits can be read in two ways. */
  costNs: number
  /** What its last digit counts, as a share of it. */
  precision: number
  text: string
  /** Where it begins and ends in its text. */
  start: number
  end: number
}

// biome-ignore format: a table
const TIMES: [pattern: string, ns: number][] = [
  ['ps|picoseconds?', 1e-3], ['ns|nsecs?|nanos(?:econds?)?', 1], ['[µμu]s(?:ecs?)?|micros(?:econds?)?', 1e3],
  ['ms|msecs?|millis(?:econds?)?', 1e6], ['s|secs?|seconds?', 1e9], ['minutes?|mins?(?![:=.])', 60e9],
]
const SCALES: Record<string, number> = {
  k: 1e3,
  thousand: 1e3,
  m: 1e6,
  million: 1e6,
  b: 1e9,
  g: 1e9,
  billion: 1e9,
}

const TIME = TIMES.map(([pattern]) => pattern).join('|')
const PER = '(?: ?/ ?| per )'
const SCALE = '(?<scale>thousand|million|billion|[kmg](?=[ /]|op|req|hz)|b(?= ))'
const BYTES = '(?<prefix>[kmgt]i?)?(?:(?<bytes>b|bytes?)|(?<bits>bits?))'
const RATE = String.raw`(?:${BYTES}|(?:${SCALE} ?)?(?<noun>\p{L}+)?)${PER}(?<period>${TIME})`
const NAMED_RATE = '(?:(?<factor>k|m(?!hz)) ?)?(?<named>hz|[fiqrt]ps)'
const UNIT = String.raw`(?:(?<time>${TIME})(?<each>${PER}\p{L}+| each)?|${RATE}|${NAMED_RATE})(?![\p{L}\d/])`

const QUANTITY = new RegExp(String.raw`(?<![\p{L}\d._])(?<number>${NUMBER})\s{0,2}${UNIT}`, 'giu')
const UNIT_ALONE = new RegExp(String.raw`(?<![\p{L}\d/])${UNIT}`, 'giu')

/** A minute or more, as Node's `console.time` writes it, `1:02.345 (m:ss.mmm)`, and as in `1m2.345s`. */
const MINUTES = [
  /(?:(\d+):)?(\d+):(\d\d\.\d+) \((?:h:m)?m:ss\.mmm\)/g,
  /\b(?:(\d+) ?h ?)?(\d+) ?m(?:in)? ?(\d+(?:\.\d+)?) ?s\b/g,
]

/** The numbers of a text's quantities. */
export function numbersIn(text: string): string[] {
  return [...text.matchAll(QUANTITY)].map(({ groups }) => groups?.number as string)
}

/** A line with seconds in place of its hours and minutes. */
export function inSeconds(line: string): string {
  const sum = (_: string, hours = '0', minutes: string, seconds: string): string =>
    `${(3600 * Number(hours) + 60 * Number(minutes) + Number(seconds)).toFixed(seconds.split('.')[1]?.length)} s`
  return MINUTES.reduce((text, pattern) => text.replace(pattern, sum), line)
}

/** The quantities of a text in their order. The parts of a time such as `1 s + 234 ns` are one. */
export function quantitiesIn(text: string, mark: DecimalMark | undefined): Quantity[] {
  const found: Quantity[] = []
  let wholeUnitNs = 0
  for (const { 0: matched, index: start, groups = {} } of text.matchAll(QUANTITY)) {
    const { kind, unit, size } = unitOf(groups)
    // One space may as well part a number in the label from the figure.
    const isSplit =
      /\d \d/.test(groups.number) && /[\p{L}\d] $/u.test(text.slice(0, start).replace(/ x $/, ''))
    const { value = NaN, step = NaN } = (isSplit ? undefined : parseNumber(groups.number, mark)) ?? {}
    const end = start + matched.length
    const last = found.at(-1)
    if (
      last &&
      kind === 'time' &&
      value * size < wholeUnitNs &&
      /^( \+)? ?$/.test(text.slice(last.end, start))
    ) {
      const costNs = last.costNs * Number(last.precision <= 1) + value * size
      Object.assign(last, {
        costNs,
        precision: (step * size) / costNs,
        text: text.slice(last.start, end),
        end,
      })
      wholeUnitNs = 0
      continue
    }
    wholeUnitNs = kind === 'time' && step === 1 && size >= 1e9 ? size : 0
    // A printed 0 stands for something below its last digit.
    const amount = value || step / 4
    const costNs = kind === 'rate' ? 1e9 / (amount * size) : amount * size
    found.push({ kind, unit, costNs, precision: step / amount, text: matched, start, end })
  }
  return found
}

/** Splits a heading such as `time (ms)` or `opsPerSec` into the unit that it names and its other words. */
export function unitNamedIn(heading: string): { unit: string; rest: string } | undefined {
  const words = heading.replace(/(?<=\p{Ll}{2})(?=\p{Lu}\p{Ll})|_/gu, ' ')
  // Alone in a heading, "min" is the minimum.
  const match = [...words.matchAll(UNIT_ALONE)].findLast(([text]) => !/^min$/i.test(text))
  if (match === undefined || /['’]$/.test(words.slice(0, match.index))) return undefined
  const rest = words.slice(0, match.index) + words.slice(match.index + match[0].length)
  return { unit: match[0], rest: rest.replace(/\(\s*\)|\[\s*\]/, '').trim() }
}

/** `size` is the nanoseconds of a time's unit, or the count a second of a rate's. */
function unitOf(groups: Partial<Record<string, string>>): Pick<Quantity, 'kind' | 'unit'> & { size: number } {
  const { time, each, prefix = '', bytes, bits, scale, factor, noun, named, period = 's' } = groups
  if (time !== undefined)
    return { kind: each ? 'time-per-op' : 'time', unit: 'ns', size: nanosecondsOf(time) }
  const perSecond = 1e9 / nanosecondsOf(period)
  if ((bytes ?? bits) !== undefined) {
    const power = ' kmgt'.indexOf((prefix[0] ?? ' ').toLowerCase())
    return {
      kind: 'rate',
      unit: 'B/s',
      size: (perSecond * (prefix[1] ? 1024 : 1000) ** power) / (bits ? 8 : 1),
    }
  }
  const counted = /^(hz|op|operation|iter|iteration)s?$/i.test(noun ?? named ?? 'op') ? 'ops' : noun
  return {
    kind: 'rate',
    unit: counted === undefined ? (named as string).toLowerCase() : `${counted.toLowerCase()}/s`,
    size: perSecond * (SCALES[(scale ?? factor ?? '').toLowerCase()] ?? 1),
  }
}

function nanosecondsOf(unit: string): number {
  return TIMES.find(([pattern]) => new RegExp(`^(?:${pattern})$`, 'iu').test(unit))?.[1] as number
}
