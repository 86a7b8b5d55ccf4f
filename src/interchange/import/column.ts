import { InputError } from '../../runtime/input-error.js'
import { shellWord } from '../../runtime/shell.js'
import { describeCell, type Kind, kindOf, type Meaning, shortened } from './cells.js'
import { Convention } from './convention.js'
import type { DecimalMark } from './numbers.js'
import type { DateOrder } from './spelled-dates.js'

/** How a column's cells are stored. In JSON it concerns only the strings. */
export type Role = 'values' | 'text' | 'row numbers'

/** An `index` is the column without a name that pandas and R put in front. */
type Source = 'csv' | 'index' | 'json'

export const SHORTEST_HASH = 7
const HASH = new RegExp(`^[\\da-f]{${SHORTEST_HASH},128}$`, 'i')
const VERSION = /^v?\d{1,9}(\.\d{1,9}){0,5}$|^v?\d{1,9}(\.\d{1,9}){1,5}[-+][\w.+-]+$/
/** As a word of its own, so that "conversion" is none. */
const VERSION_NAME = /(^|[^a-zA-Z])(version|VERSION)$|Version$/
const ADDRESS = /^((25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)(\.(?!$)|$)){4}$/
/** Where words stand among the numbers of such a column, the numbers are labels too. */
const LABEL_NAME = /(code|status|commit|sha|hash|revision|version|branch|tag|command|label)$/i
/** Such a column holds versions or timings, and timings have as many decimals in each row. */
const RUNTIME_NAME = /^(node(js)?|deno|bun|python|ruby|php|java|go|release)$/i
const MEASURED_NAME = /^(ts$|counters\.|timers\.|gauges\.)/i
const INVALID_DATE = /^\d{1,4}([-/.])\w{1,3}\1\d{2,4}\b(?!\.)/

/** The columns that `--text` and `--number` name. */
export interface Marks {
  text?: string[]
  number?: string[]
}

/** What a column's cells have shown so far, and what follows from it. */
export class Column {
  readonly path: string
  readonly source: Source
  /** Whether `--text` names it. */
  readonly marked: boolean
  /** Whether `--number` does. */
  readonly numeric: boolean
  /** Whether every cell is spelled as a number, with quotes or without. */
  looksNumeric = true
  /** How it is being stored: a guess from its first cell, until the whole file has been seen. */
  role: Role | undefined = undefined
  /** The forms (see `scanPlain`) whose cells would show nothing new, as bits. */
  knownForms = 0
  /** Its last cell that was in no known form, and what that meant. */
  last: { text: string; quoted: boolean; meaning: Meaning } | undefined = undefined
  /** How many cells were values, and how many text. */
  values = 0
  words = 0
  marks: Convention<DecimalMark> | undefined = undefined
  orders: Convention<DateOrder> | undefined = undefined
  hasCommas = false
  /** The first cell of each kind. */
  private readonly firsts: Map<Kind, string> = new Map()
  private allHashes = true
  private allVersions = true
  private allAddresses = true
  private allDigits = true
  /** Whether some cell would lose its spelling as a number, as 007 and 12e4567 do. */
  private hasIdentifier = false
  private hasTrailingZero = false
  private decimals: number | undefined = undefined
  private hasUnevenDecimals = false
  private invalidDate: string | undefined = undefined
  private hasOtherWords = false
  private rounded: string | undefined = undefined

  constructor(path: string, source: Source, { text, number }: Marks) {
    this.path = path
    this.source = source
    this.marked = text?.includes(path) ?? false
    this.numeric = number?.includes(path) ?? false
  }

  /** Whether each cell must be observed: in a version, 20.10 shows what 20.1 does not. */
  get isVersion(): boolean {
    return this.source !== 'json' && (VERSION_NAME.test(this.path) || RUNTIME_NAME.test(this.path))
  }

  /** Whether JSON has both text and values in it. */
  get isMixed(): boolean {
    return (
      this.source === 'json' && this.words > 0 && (this.firsts.has('number') || this.firsts.has('boolean'))
    )
  }

  observe(text: string, meaning: Meaning, line: number): void {
    if (meaning.kind === 'missing') return
    const place = (): string => describeCell(text, line, this.path)
    if (!this.firsts.has(meaning.kind)) this.firsts.set(meaning.kind, place())
    if (meaning.kind === 'date') {
      this.orders ??= new Convention()
      this.orders.observe(meaning.readings, place)
    } else if (meaning.kind === 'text') {
      // 20.10.12 is more often a version than a date.
      const version = !this.isTime && VERSION.test(text) && !/^\d\d\.\d\d\.\d{4}$/.test(text)
      if (INVALID_DATE.test(text) && !version) this.invalidDate ??= place()
      else this.hasOtherWords = true
    }
    this.looksNumeric &&= meaning.kind === 'number' || (this.source === 'json' && kindOf(text) === 'number')
    this.allVersions &&= VERSION.test(text)
    if (this.source === 'json') return
    this.allHashes &&= HASH.test(text)
    this.allAddresses &&= ADDRESS.test(text)
    this.allDigits &&= /^\d+$/.test(text)
    if (meaning.kind !== 'number') return
    this.marks ??= new Convention()
    this.marks.observe(meaning.readings, place)
    this.hasCommas ||= text.includes(',')
    this.hasIdentifier ||= /^0\d+$/.test(text) || (/e/i.test(text) && HASH.test(text))
    const decimals = /^\d+\.(\d+)$/.exec(text)?.[1]
    if (decimals !== undefined) {
      this.hasTrailingZero ||= decimals.length > 1 && decimals.endsWith('0')
      this.decimals ??= decimals.length
      this.hasUnevenDecimals ||= this.decimals !== decimals.length
    }
    if (/^-?\d[.,]\d{1,5}E\+1[1-8]$/.test(text)) this.rounded ??= place()
  }

  /** The role that fits the cells so far. */
  judge(): Role {
    if (this.marked) return 'text'
    if (this.numeric) return 'values'
    if (this.firsts.has('date') && this.allVersions && VERSION_NAME.test(this.path)) return 'text'
    if (this.source === 'json') return this.words > 0 || this.values === 0 ? 'text' : 'values'
    if (this.source === 'index' && this.allDigits && !this.hasIdentifier) return 'row numbers'
    if (this.words > 0 && !this.firsts.has('number') && !this.firsts.has('date')) return 'text'
    if (MEASURED_NAME.test(this.path)) return 'values'
    return (this.words === 0 ? this.holdsIdentifiers() : this.holdsLabels()) ? 'text' : 'values'
  }

  /** Throws for a cell that does not fit the column, once all have been seen. */
  check(): void {
    if (this.marked) return
    const role = this.judge()
    const dated = this.isTime || (this.source === 'csv' && !this.hasOtherWords && !LABEL_NAME.test(this.path))
    if (this.invalidDate !== undefined && dated)
      throw this.refusal(
        `${this.invalidDate} is no valid date; it needs a year of four digits, and any zone as an offset`,
      )
    if (this.rounded !== undefined && role === 'values')
      throw this.refusal(
        `${this.rounded} is an integer that a spreadsheet has rounded; save it with all its digits`,
      )
    // An empty cell is a missing value, and this would be a lost one.
    const [usual, other] = [...this.firsts].filter(([kind]) => kind !== 'text')
    const odd =
      (role === 'values' || this.isTime ? this.firsts.get('text') : undefined) ?? (this.isTime && other?.[1])
    if (usual !== undefined && odd)
      throw this.refusal(`${odd} is no ${usual[0]}, though ${usual[1]} is; correct it`)
  }

  /** Its path, as a word of a command. */
  get argument(): string {
    return shellWord(shortened(this.path))
  }

  refusal(message: string): InputError {
    return new InputError(`${message}, or pass --text ${this.argument} to keep the column as text`)
  }

  /** Whether a column in which every cell reads as a number is text all the same. */
  private holdsIdentifiers(): boolean {
    if (this.allAddresses && this.firsts.has('number')) return true
    if (this.hasIdentifier) return this.allHashes || this.allDigits
    const uneven = this.hasUnevenDecimals || !RUNTIME_NAME.test(this.path)
    return this.isVersion && this.allVersions && this.hasTrailingZero && uneven
  }

  /** Whether the values in a column that also has words are text too, and the words no mistake. */
  private holdsLabels(): boolean {
    const alike = this.allHashes || this.allVersions || this.hasIdentifier
    return alike || this.source === 'index' || this.words > this.values || LABEL_NAME.test(this.path)
  }

  private get isTime(): boolean {
    return /^\s*ts\s*$/i.test(this.path)
  }
}
