import { ChangeBuffer } from '../../ftdc/change-buffer.js'
import { BsonType } from '../../ftdc/fields.js'
import { Schema } from '../../ftdc/schema.js'
import type { Token } from '../../ftdc/tokens.js'
import { FtdcWriter, type Writer } from '../../ftdc/writer.js'
import { toNanoseconds } from '../../runtime/duration.js'
import { runDueTimers } from '../../runtime/timers.js'
import { type Event, fullName, type Handler, type Labels, NO_LABELS } from '../event.js'
import { stringify } from '../values.js'

/** So many spans and metrics get columns of their own. Later ones share one set for each type. */
const MOST_SERIES = 500

const COLUMNS = {
  span: ['count', 'dur', 'errors'],
  event: ['count'],
  counter: ['total'],
  gauge: ['value'],
  duration: ['count', 'dur'],
  distribution: ['count', 'sum'],
} as const

type SeriesType = keyof typeof COLUMNS

/**
 * Stores one row for each event, with running totals for each span and metric: every single value is the
 * difference between two rows. FTDC holds numbers, so of a log it keeps the time and not the text.
 */
export function createFtdcHandler(writer: Writer): Handler {
  if (!(writer instanceof FtdcWriter))
    throw new TypeError('expected a writer from createFileWriter or createMemoryWriter')
  const table = new EventTable(writer)
  return (event) => table.add(event)
}

class EventTable {
  private readonly writer: FtdcWriter
  private readonly tokens: Token[] = [{ key: 'ts', type: BsonType.date, value: 0 }]
  /** For each type, the first column of each name. */
  private readonly series: Record<SeriesType, Map<string, number>>
  private seriesCount = 0
  private buffer: ChangeBuffer = new ChangeBuffer(new Schema(this.tokens), [])
  private ts = 0
  private readonly gaugeBits: Map<number, bigint> = new Map()

  constructor(writer: FtdcWriter) {
    this.writer = writer
    this.series = {
      span: new Map(),
      event: new Map(),
      counter: new Map(),
      gauge: new Map(),
      duration: new Map(),
      distribution: new Map(),
    }
  }

  add({ kind, name, at, duration = 0, error, metric, value = 0, labels }: Event): void {
    if (kind === 'start') return
    const type = metric?.type ?? (kind === 'end' ? 'span' : 'event')
    const column = this.columnOf(
      type,
      metric ? fullName(metric) + labelText(labels) : type === 'span' ? name : kind,
    )
    const { buffer } = this
    if (buffer.count === 0) this.writer.claim(buffer)
    const ts = Math.floor(at)
    const later = ts !== this.ts
    if (later) buffer.change(0, ts - this.ts)
    this.ts = ts
    if (type === 'gauge') buffer.change(column, this.gaugeDelta(column, Number(value)))
    else buffer.change(column, type === 'counter' ? exact(value) : 1)
    if (type === 'span') buffer.change(column + 1, toNanoseconds(duration))
    else if (type === 'duration') buffer.change(column + 1, toNanoseconds(Number(value)))
    else if (type === 'distribution') buffer.change(column + 1, exact(value))
    if (type === 'span' && error !== undefined) buffer.change(column + 2, 1)
    if (++buffer.count === buffer.schema.capacity) this.writer.flush()
    if (later) runDueTimers()
  }

  private columnOf(type: SeriesType, name: string): number {
    return (
      this.series[type].get(name) ?? this.addSeries(type, this.seriesCount < MOST_SERIES ? name : '(other)')
    )
  }

  private addSeries(type: SeriesType, name: string): number {
    const known = this.series[type].get(name)
    if (known !== undefined) return known
    this.writer.flush()
    const column = this.tokens.length
    const group = type === 'span' ? 'spans' : type === 'event' ? 'events' : 'metrics'
    for (const field of COLUMNS[type]) {
      const key = `${group}.${String(name).slice(0, 500).replaceAll('\0', ' ')}.${field}`
      this.tokens.push({ key, type: type === 'gauge' ? BsonType.double : BsonType.int64, value: 0n })
    }
    this.buffer = new ChangeBuffer(new Schema(this.tokens), this.buffer.before)
    this.series[type].set(name, column)
    this.seriesCount++
    return column
  }

  private gaugeDelta(column: number, value: number): bigint {
    const [bits] = new BigInt64Array(Float64Array.of(value).buffer)
    const delta = bits - (this.gaugeBits.get(column) ?? 0n)
    this.gaugeBits.set(column, bits)
    return delta
  }
}

function exact(value: number | bigint): number | bigint {
  return Number.isSafeInteger(value) ? value : BigInt(value)
}

function labelText(labels: Labels): string {
  const keys = labels === NO_LABELS ? [] : Object.keys(labels).sort()
  return keys.length === 0 ? '' : `{${keys.map((key) => `${key}=${stringify(labels[key])}`)}}`
}
