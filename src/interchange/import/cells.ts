import { Double } from 'bson'
import { InputError } from '../../ftdc/input-error.js'
import { isInt64 } from '../../points/int64.js'
import { type DecimalMark, parseNumber } from './numbers.js'
import { type DateOrder, parseSpelledDate } from './spelled-dates.js'
import type { TextRow } from './table.js'

type Kind = 'number' | 'date' | 'boolean' | 'text'

export const MISSING = /^(n\/?a|#n\/a|null|none|-)$/i
const BOOLEAN = /^(true|false)$/i
const INTEGER = /^-?\d+$/

export function looksLikeValue(text: string): boolean {
  return (
    text !== '' &&
    (BOOLEAN.test(text) ||
      readings(text, MARKS, parseNumber).length + readings(text, ORDERS, parseSpelledDate).length > 0)
  )
}

const MARKS: DecimalMark[] = ['point', 'comma']
const ORDERS: DateOrder[] = ['dmy', 'mdy']

function readings<Way, Value>(
  text: string,
  ways: Way[],
  parse: (text: string, way: Way) => Value | undefined,
): [Way, Value][] {
  return ways.flatMap((way) => {
    const value = parse(text, way)
    return value === undefined ? [] : [[way, value] as [Way, Value]]
  })
}

/** One of two ways to read a file's numbers or dates, found from the cells that only one of them fits. */
class Convention<Way> {
  private readonly evidence: Map<Way, string> = new Map()
  private doubt: string | undefined

  observe(found: [Way, unknown][], place: () => string): void {
    if (found.length === 1 && !this.evidence.has(found[0][0])) this.evidence.set(found[0][0], place())
    if (found.length === 2 && !Object.is(found[0][1], found[1][1])) this.doubt ??= place()
  }

  settle(given: Way | undefined, usual: Way, certain: boolean, flags: string): Way {
    const ways = [...this.evidence.keys()]
    if (given !== undefined) return given
    if (ways.length === 2)
      throw new InputError(`${[...this.evidence.values()].join(' and ')} follow different conventions`)
    if (ways.length === 0 && this.doubt !== undefined && !certain)
      throw new InputError(`${this.doubt} can be read in two ways; pass ${flags}`)
    return ways[0] ?? usual
  }
}

/** Reads cells as values. It must first see the whole file, since one cell can settle how to read all others. */
export class CellReader {
  private readonly kinds: Map<string, { kind: Kind; place: string }> = new Map()
  private readonly marks: Convention<DecimalMark> = new Convention()
  private readonly orders: Convention<DateOrder> = new Convention()
  private commas = false
  private mark: DecimalMark = 'point'
  private order: DateOrder = 'dmy'

  observe({ line, cells }: TextRow): void {
    for (const [path, text] of cells) {
      if (MISSING.test(text)) continue
      const place = (): string => `"${text}" (line ${line}, column "${path}")`
      const kind = INTEGER.test(text) ? 'number' : this.kindOf(text, place)
      const first = this.kinds.get(path) ?? { kind, place: place() }
      this.kinds.set(path, first)
      // An empty cell is a missing value, and this would be a lost one.
      if (first.kind !== kind && (kind === 'text' || first.kind === 'text' || path === 'ts')) {
        const [odd, usual, wanted] =
          first.kind === 'text' ? [first.place, place(), kind] : [place(), first.place, first.kind]
        throw new InputError(`${odd} is no ${wanted}, though ${usual} is`)
      }
    }
  }

  /** The columns that are no metrics. */
  get textColumns(): string[] {
    return [...this.kinds].filter(([, { kind }]) => kind === 'text').map(([path]) => path)
  }

  /** `pointed` says that the format has a point as its decimal mark, unless the cells show otherwise. */
  settle(mark: DecimalMark | undefined, order: DateOrder | undefined, pointed: boolean): void {
    this.mark = this.marks.settle(
      mark,
      'point',
      pointed && !this.commas,
      '--decimal point or --decimal comma',
    )
    this.order = this.orders.settle(order, 'dmy', false, '--date-order dmy or --date-order mdy')
  }

  read(path: string, text: string, line: number): unknown {
    if (this.kinds.get(path)?.kind === 'text') return text
    if (MISSING.test(text)) return undefined
    if (BOOLEAN.test(text)) return text.toLowerCase() === 'true'
    const number = INTEGER.test(text) ? BigInt(text) : parseNumber(text, this.mark)
    if (typeof number === 'number') return Number.isInteger(number) ? new Double(number) : number
    if (isInt64(number)) return number
    const time = number === undefined ? parseSpelledDate(text, this.order) : undefined
    if (time !== undefined) return new Date(time)
    throw new InputError(
      `"${text}" (line ${line}, column "${path}") ${number === undefined ? 'does not fit the options given' : 'is beyond an int64'}`,
    )
  }

  private kindOf(text: string, place: () => string): Kind {
    if (BOOLEAN.test(text)) return 'boolean'
    const numbers = readings(text, MARKS, parseNumber)
    if (numbers.length > 0) {
      if (/^-?\d[.,]\d{1,5}E\+1[1-8]$/.test(text))
        throw new InputError(`${place()} is an integer that a spreadsheet has rounded`)
      this.commas ||= text.includes(',')
      this.marks.observe(numbers, place)
      return 'number'
    }
    const dates = readings(text, ORDERS, parseSpelledDate)
    this.orders.observe(dates, place)
    if (dates.length > 0) return 'date'
    if (/^\d{1,4}([-/.])\w{1,3}\1\d{2,4}\b(?!\.)/.test(text))
      throw new InputError(
        `${place()} is no valid date; it needs a year of four digits, and any zone as an offset`,
      )
    return 'text'
  }
}
