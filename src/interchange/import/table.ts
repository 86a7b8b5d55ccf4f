import { InputError } from '../../ftdc/input-error.js'
import { READ_LIMITS } from '../../ftdc/limits.js'
import type { Column } from './column.js'

/** One sample as a file spells it. Cell i is `texts[i].slice(starts[i], ends[i])`; an empty one is left out. */
export class TextRow {
  line = 0
  count = 0
  readonly columns: Column[] = []
  readonly texts: string[] = []
  readonly starts: number[] = []
  readonly ends: number[] = []
  /** Whether the cell is a JSON string. */
  readonly quoted: boolean[] = []

  start(line: number): void {
    this.line = line
    this.count = 0
  }

  add(column: Column, text: string, start: number, end: number, quoted: boolean): void {
    const i = this.count++
    if (i === READ_LIMITS.fields) throw tooManyColumns(this.line)
    this.columns[i] = column
    this.texts[i] = text
    this.starts[i] = start
    this.ends[i] = end
    this.quoted[i] = quoted
  }

  cell(i: number): string {
    return this.texts[i].slice(this.starts[i], this.ends[i])
  }
}

/** A file's rows. It can be read more than once. */
export interface Table {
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
