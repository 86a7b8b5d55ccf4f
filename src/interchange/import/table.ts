import { READ_LIMITS } from '../../ftdc/limits.js'
import { InputError } from '../../runtime/input-error.js'
import type { Column } from './column.js'

/** One sample as a file spells it. A cell that is empty is left out. */
export class TextRow {
  line = 0
  count = 0
  readonly columns: Column[] = []
  /** Cell i lies in `codes` from `starts[i]` up to `ends[i]`. An array scans twice as fast as a string. */
  codes: Uint16Array = new Uint16Array(0)
  readonly starts: number[] = []
  readonly ends: number[] = []
  /** Whether the cell is a JSON string. */
  readonly quoted: boolean[] = []
  /** The text of a cell that is not spelled as it is meant. */
  readonly unescaped: Map<number, string> = new Map()
  private text = ''
  private bytes: Buffer = Buffer.alloc(0)

  /** Sets the text that the cells of the next rows lie in. */
  load(text: string): void {
    if (text.length > this.codes.length) {
      this.codes = new Uint16Array(2 * text.length)
      this.bytes = Buffer.from(this.codes.buffer)
    }
    this.bytes.write(text, 'utf16le')
    this.text = text
  }

  start(line: number): void {
    this.line = line
    this.count = 0
    if (this.unescaped.size > 0) this.unescaped.clear()
  }

  add(column: Column, start: number, end: number, quoted: boolean): void {
    const i = this.count++
    if (i === READ_LIMITS.fields) throw tooManyColumns(this.line)
    this.columns[i] = column
    this.starts[i] = start
    this.ends[i] = end
    this.quoted[i] = quoted
  }

  cell(i: number): string {
    return this.unescaped.get(i) ?? this.slice(this.starts[i], this.ends[i])
  }

  slice(start: number, end: number): string {
    return this.text.slice(start, end)
  }

  /** Whether the codes from `start` on spell these. */
  spells(start: number, expected: number[]): boolean {
    const { codes } = this
    for (let i = 0; i < expected.length; i++) if (codes[start + i] !== expected[i]) return false
    return true
  }

  remove(cells: Set<number>): void {
    const { count, columns, starts, ends, quoted } = this
    const unescaped = new Map(this.unescaped)
    this.start(this.line)
    for (let i = 0; i < count; i++) {
      if (cells.has(i)) continue
      if (unescaped.has(i)) this.unescaped.set(this.count, unescaped.get(i) as string)
      this.add(columns[i], starts[i], ends[i], quoted[i])
    }
  }
}

/** A file's rows. It can be read more than once. */
export interface InputTable {
  /** Every column that has been read so far, by its path. */
  columns: Map<string, Column>
  /** Visits each row, in one object that it fills again and again. */
  read(visit: (row: TextRow) => void): Promise<void> | void
  /** Whether the format itself says that a point is the decimal mark. */
  pointed: boolean
}

export function tooManyColumns(line: number): InputError {
  return new InputError(
    `line ${line} has more than the limit of ${READ_LIMITS.fields} columns; split them among several files`,
  )
}
