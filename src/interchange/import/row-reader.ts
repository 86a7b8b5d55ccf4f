import { BsonType } from '../../ftdc/fields.js'
import { isInt64 } from '../../ftdc/int64.js'
import { describeCell, type Meaning, meaningOf, type Readings } from './cells.js'
import type { Column } from './column.js'
import { Convention, isAmbiguous } from './convention.js'
import type { DecimalMark } from './numbers.js'
import { Form, scanned, scanPlain } from './plain-values.js'
import { Sample } from './sample.js'
import type { DateOrder } from './spelled-dates.js'
import type { InputTable, TextRow } from './table.js'

export interface Spellings {
  decimal?: DecimalMark
  dateOrder?: DateOrder
}

/**
 * Reads rows as samples. One cell can settle how to read all others, so the first pass over a file goes by
 * guesses from the earliest cells. `settle` says whether they held; where they did not, it takes a second pass.
 */
export class RowReader {
  readonly sample: Sample = new Sample()
  /** Whether a cell has contradicted a guess, so that this pass is not worth storing. */
  misread = false
  private readonly given: Spellings
  private readonly ways: Spellings
  private settled = false

  constructor({ decimal, dateOrder }: Spellings) {
    this.given = { decimal, dateOrder }
    this.ways = { decimal, dateOrder }
  }

  /** Fills `sample` from the row's cells, starting at `first`. */
  read(row: TextRow, first: number): void {
    const { sample } = this
    const { count, columns, starts, ends, quoted } = row
    sample.start(count)
    for (let i = first; i < count; i++) {
      const column = columns[i]
      const scan = column.marked ? Form.other : scanPlain(row, starts[i], ends[i])
      const form = quoted[i] && scan !== Form.date ? Form.other : scan
      const type = typeOf(form)
      if ((column.knownForms & (1 << form)) === 0) {
        this.readCell(row, i, form)
        continue
      }
      column.values++
      if (column.role === 'row numbers') continue
      if (type === BsonType.int64 && Math.abs(scanned[0]) >= 2 ** 53)
        this.addInteger(row, i, BigInt(row.cell(i)))
      else sample.addNumber(column, type, scanned[0])
    }
  }

  /** Decides how to read the file, after a pass over all of it. It returns whether that pass read it so. */
  settle({ columns, pointed }: InputTable): boolean {
    let held = !this.misread
    const [marks, orders] = [new Convention<DecimalMark>(), new Convention<DateOrder>()]
    let hasCommas = false
    for (const column of columns.values()) {
      column.check()
      column.knownForms = 0
      if (column.role === undefined) continue
      const role = column.judge()
      held &&= role === column.role
      column.role = role
      if (role !== 'values') continue
      marks.include(column.marks)
      orders.include(column.orders)
      hasCommas ||= column.hasCommas
    }
    const { given, ways } = this
    const decimal =
      given.decimal ?? marks.settle(pointed && !hasCommas, '--decimal point or --decimal comma') ?? 'point'
    const dateOrder = given.dateOrder ?? orders.settle(false, '--date-order dmy or --date-order mdy') ?? 'dmy'
    held &&= (ways.decimal ?? decimal) === decimal && (ways.dateOrder ?? dateOrder) === dateOrder
    Object.assign(ways, { decimal, dateOrder })
    this.settled = true
    this.misread = false
    return held
  }

  /** Reads a cell of any spelling. Where its form gives the same value, later cells of that form go by it. */
  private readCell(row: TextRow, i: number, form: number): void {
    const column = row.columns[i]
    const quoted = row.quoted[i] && !column.numeric
    const text = row.cell(i)
    const literal = column.source === 'json' && !quoted && !column.marked
    if (column.marked || (this.settled && column.role === 'text' && !literal)) {
      column.role = 'text'
      this.sample.addText(column, text)
      return
    }
    if (column.last?.text !== text || column.last.quoted !== quoted) {
      column.last = { text, quoted, meaning: meaningOf(text, quoted) }
      if (!this.settled) column.observe(text, column.last.meaning, row.line)
    }
    const { meaning } = column.last
    if (meaning.kind === 'text') column.words++
    else if (meaning.kind !== 'missing') column.values++
    if (!literal) column.role ??= column.judge()
    if (!literal && column.role === 'text') {
      this.sample.addText(column, text)
    } else if (column.role === 'row numbers') {
      if (form !== Form.other) column.knownForms |= 1 << form
    } else if (meaning.kind !== 'missing') {
      const value = literal && meaning.kind === 'date' ? undefined : this.valueOf(meaning, column)
      if (value === undefined)
        this.refuse(
          row,
          i,
          literal ? 'is no number; correct it' : 'does not fit the options given; correct it',
        )
      else if (typeof value === 'bigint') this.addInteger(row, i, value)
      else this.sample.addNumber(column, TYPES[meaning.kind], value)
      const agrees = value !== undefined && Number(value) === scanned[0]
      if (form !== Form.other && agrees && !column.isVersion) column.knownForms |= 1 << form
    }
  }

  private valueOf(meaning: Meaning, column: Column): number | bigint | undefined {
    const { ways } = this
    if (meaning.kind === 'boolean') return Number(meaning.value)
    if (meaning.kind === 'date') {
      ways.dateOrder ??= guess(meaning.readings)
      return pick(meaning.readings, ways.dateOrder)
    }
    if (meaning.kind !== 'number') return undefined
    if (column.source === 'json') return pick(meaning.readings, 'point')
    ways.decimal ??= guess(meaning.readings)
    return pick(meaning.readings, ways.decimal)
  }

  private addInteger(row: TextRow, i: number, value: bigint): void {
    if (isInt64(value)) this.sample.addLong(row.columns[i], value)
    else this.refuse(row, i, 'is beyond an int64; write it with a decimal mark')
  }

  /** A cell that cannot be read is an error only once its column is known not to be text. */
  private refuse(row: TextRow, i: number, fault: string): void {
    const column = row.columns[i]
    if (this.settled) throw column.refusal(`${describeCell(row.cell(i), row.line, column.path)} ${fault}`)
    this.misread = true
  }
}

const TYPES = { boolean: BsonType.bool, date: BsonType.date, number: BsonType.double, text: 0 } as const

function typeOf(form: number): number {
  if (form >= Form.integer) return form >= Form.decimal ? BsonType.double : BsonType.int64
  return form === Form.date ? BsonType.date : BsonType.bool
}

/** The first way that fits a cell, unless both give the same. */
function guess<Way>(readings: Readings<Way>): Way | undefined {
  return readings.length === 1 || isAmbiguous(readings) ? readings[0][0] : undefined
}

function pick<Way>(readings: Readings<Way>, chosen: Way | undefined): number | bigint | undefined {
  return readings.find(([way]) => chosen === undefined || way === chosen)?.[1]
}
