import { ColumnBuffer } from '../../src/ftdc/column-buffer.js'
import { ownFields } from '../../src/ftdc/metadata.js'
import { Schema } from '../../src/ftdc/schema.js'
import { tokenize } from '../../src/ftdc/tokens.js'
import { FtdcWriter, type Writer } from '../../src/ftdc/writer.js'
import { AMOUNTS } from '../../src/points/amounts.js'
import { Performance } from '../../src/points/performance.js'
import { Row } from '../../src/points/row.js'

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
  /** What the current run's rows have in common. */
  private readonly run: Row = new Row()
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
    const { buffer, capacity, run } = this
    const at = buffer.count
    const sameCounts =
      row.n === run.n && row.ops === run.ops && row.size === run.size && row.errors === run.errors
    const sameState =
      row.id === run.id && row.state === run.state && row.workers === run.workers && row.failed === run.failed
    if (
      (at === 0 || row.ts !== run.ts || !sameCounts || !sameState || row.carry !== undefined) &&
      !this.startRun(row)
    )
      return
    buffer.values[at + 6 * capacity] = row.dur
    buffer.values[at + 7 * capacity] = row.total
    buffer.count = at + 1
    if (at + 1 === capacity) this.writer.flush()
  }

  /** Stores all but a row's timers. False where it had to be stored whole, in another way. */
  private startRun(row: Row): boolean {
    const { own, buffer, capacity, run } = this
    const { id, state, workers } = row
    if (row.failed && own !== undefined) own.partFields.failed = true
    if (
      own === undefined ||
      row.carry !== undefined ||
      typeof id !== 'number' ||
      typeof state !== 'number' ||
      typeof workers !== 'number'
    ) {
      this.appendDocument(row)
      return false
    }
    if (buffer.count === 0) own.claim(buffer)
    const { values } = buffer
    const at = buffer.runCount++
    buffer.runStarts[at] = buffer.count
    run.copyState(row)
    values[at] = row.ts
    values[at + capacity] = id
    values[at + 2 * capacity] = run.n = row.n
    values[at + 3 * capacity] = run.ops = row.ops
    values[at + 4 * capacity] = run.size = row.size
    values[at + 5 * capacity] = run.errors = row.errors
    values[at + 8 * capacity] = state
    values[at + 9 * capacity] = workers
    values[at + 10 * capacity] = row.failed ? 1 : 0
    return true
  }

  /** Says in the metadata how the rows that follow are to be read. */
  use(passthrough: boolean): void {
    if (passthrough === this.passthrough) return
    this.writer.setMetadata({ perfrec: { ...ownFields(this.writer.info?.metadata), passthrough } })
    this.setMode(passthrough)
  }

  private setMode(passthrough: boolean): void {
    this.passthrough = passthrough
    this.buffer.kinds = ['ts', 'id', ...AMOUNTS, 'state', 'workers', 'failed'].map((field) => ({
      summed: !passthrough && AMOUNTS.some((amount) => amount === field),
      noisy: field === 'dur' || field === 'total',
    }))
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
