import { join, parse } from 'node:path'
import { InputError } from '../../runtime/input-error.js'
import { shortened } from './cells.js'
import type { Column } from './column.js'
import type { TextRow } from './table.js'

/** The files that `export` finds in a folder: ours, and a MongoDB server's. */
const RECORDING = /\.ftdc$|^metrics\.(\d{4}-.*Z-\d+|interim)$/i

/** Where a row goes, and from which of its cells on. */
export interface RowDestination {
  path: string
  name: string
  firstCell: number
}

/** Sends the rows of an exported run to their files. In such a run, every row starts with a benchmark and an FTDC file. */
export class Targets {
  /** Unknown before the first row. */
  isRun: boolean | undefined
  private readonly out: string
  private readonly name: string | undefined
  private readonly single: RowDestination
  private readonly paths: Map<string, string> = new Map()
  private labels: Column[] = []
  private last: { benchmark: string; file: string; target: RowDestination } | undefined
  private outside: string | undefined

  constructor(out: string, name: string | undefined) {
    this.out = out
    this.name = name
    this.single = { path: out, name: name ?? parse(out).name, firstCell: 0 }
  }

  /** Nothing for a row which shows that the rows before it were of no exported run after all. */
  of(row: TextRow): RowDestination | undefined {
    if (this.isRun === false) return this.single
    const target = this.inRun(row)
    const wasRun = this.isRun
    this.isRun = target !== undefined
    return wasRun ? target : (target ?? this.single)
  }

  /** Throws for a run that names a file outside the folder. */
  check(): void {
    if (this.isRun && this.outside !== undefined) throw new InputError(this.outside)
  }

  private inRun(row: TextRow): RowDestination | undefined {
    const { columns, count } = row
    if (count < 2) return undefined
    if (columns[0] !== this.labels[0] || columns[1] !== this.labels[1]) {
      this.labels = columns.slice(0, 2)
      const names = this.labels.map(({ path, marked }) => (marked ? '' : path.trim().toLowerCase()))
      if (names[0] !== 'benchmark' || names[1] !== 'file') return undefined
    }
    const benchmark = row.cell(0)
    const file = row.cell(1)
    if (benchmark === this.last?.benchmark && file === this.last.file) return this.last.target
    const path = this.paths.get(file) ?? this.pathOf(file, row.line)
    if (path === undefined || benchmark === '') return undefined
    this.last = { benchmark, file, target: { path, name: this.name ?? benchmark, firstCell: 2 } }
    return this.last.target
  }

  private pathOf(file: string, line: number): string | undefined {
    const parts = file.split(/[\\/]/)
    if (!RECORDING.test(parts[parts.length - 1])) return undefined
    if (parts.includes('..'))
      this.outside ??= `line ${line} names the file "${shortened(file)}", which is outside ${this.out}`
    const path = join(this.out, parts.join('/')).replace(/(\.ftdc)?$/i, '.ftdc')
    this.paths.set(file, path)
    return path
  }
}
