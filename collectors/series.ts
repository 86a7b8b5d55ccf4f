import { ColumnBuffer, type ColumnKind } from '../src/ftdc/column-buffer.js'
import { ownFields } from '../src/ftdc/metadata.js'
import { Schema } from '../src/ftdc/schema.js'
import { tokenize } from '../src/ftdc/tokens.js'
import { FtdcWriter, type Writer } from '../src/ftdc/writer.js'
import { AMOUNTS } from '../src/points/amounts.js'
import { Performance } from '../src/points/performance.js'
import type { Row } from '../src/points/row.js'

// biome-ignore format: in the order of a row's fields
const KINDS: ColumnKind[] = [
  'value', 'value', 'count', 'count', 'count', 'count', 'timer', 'timer', 'value', 'value', 'value',
]
const FIRST_AMOUNT = 2

let rowSchema: Schema | undefined
const seriesOfWriter: WeakMap<Writer, Series> = new WeakMap()

/** The Performance rows of one writer. All its collectors share them, and so one set of running totals. */
export class Series {
  private readonly writer: Writer
  /** The writer, where it is ours and can take columns. */
  private readonly own: FtdcWriter | undefined
  private readonly buffer: ColumnBuffer
  private readonly capacity: number
  private passthrough = false

  private constructor(writer: Writer) {
    rowSchema ??= new Schema(tokenize(new Performance()))
    this.writer = writer
    this.own = writer instanceof FtdcWriter ? writer : undefined
    this.buffer = new ColumnBuffer(rowSchema)
    this.capacity = rowSchema.capacity
    this.setMode(false)
  }

  static of(writer: Writer): Series {
    const series = seriesOfWriter.get(writer) ?? new Series(writer)
    seriesOfWriter.set(writer, series)
    return series
  }

  /** Stores a row of increments: as running totals, or as it is. */
  append(row: Row, passthrough: boolean): void {
    if (passthrough !== this.passthrough) this.use(passthrough)
    const { own, buffer, capacity } = this
    const { id, state, workers } = row
    const small = typeof id === 'number' && typeof state === 'number' && typeof workers === 'number'
    if (own === undefined || !small || row.carry !== undefined) {
      this.appendDocument(row)
      return
    }
    const at = buffer.count
    if (at === 0) own.claim(buffer)
    const { values } = buffer
    values[at] = row.ts
    values[at + capacity] = id
    values[at + 2 * capacity] = row.n
    values[at + 3 * capacity] = row.ops
    values[at + 4 * capacity] = row.size
    values[at + 5 * capacity] = row.errors
    values[at + 6 * capacity] = row.dur
    values[at + 7 * capacity] = row.total
    values[at + 8 * capacity] = state
    values[at + 9 * capacity] = workers
    values[at + 10 * capacity] = row.failed ? 1 : 0
    buffer.count = at + 1
    if (at + 1 === capacity) own.flush()
  }

  /** Says in the metadata how the rows that follow are to be read. */
  use(passthrough: boolean): void {
    if (passthrough === this.passthrough) return
    this.writer.setMetadata({ perfrec: { ...ownFields(this.writer.info?.metadata), passthrough } })
    this.setMode(passthrough)
  }

  private setMode(passthrough: boolean): void {
    this.passthrough = passthrough
    this.buffer.kinds = passthrough ? KINDS.map(() => 'value') : KINDS
    this.buffer.totals.fill(0n)
  }

  /** The way for a value too large for the columns, and for a writer that is not ours. */
  private appendDocument(row: Row): void {
    const { totals, count } = this.buffer
    if (count > 0) this.writer.flush()
    if (this.passthrough) {
      this.writer.add(row.toPoint())
      return
    }
    const sums = AMOUNTS.map((amount, i) => totals[FIRST_AMOUNT + i] + BigInt(row.exact(amount)))
    const [n, ops, size, errors, dur, total] = sums
    const point = new Performance({
      ...row.toPoint(),
      counters: { n, ops, size, errors },
      timers: { dur, total },
    })
    totals.set(sums, FIRST_AMOUNT)
    this.writer.add(point)
  }
}
