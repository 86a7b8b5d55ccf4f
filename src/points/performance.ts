import { inspect } from 'node:util'
import { type Document, fromBytes } from '../ftdc/documents.js'
import { addExactly, type Int64, isInt64, narrow } from '../ftdc/int64.js'

export interface Counters<Value = Int64> {
  /** Iterations. */
  n: Value
  ops: Value
  size: Value
  errors: Value
}

/** Nanoseconds. */
export interface Timers<Value = Int64> {
  /** The operation itself. */
  dur: Value
  /** From begin to end. */
  total: Value
}

export interface Gauges {
  state: Int64
  workers: Int64
  failed: boolean
}

/** The fields of a point. What is left out is zero, and `ts` is now. */
export interface PerformanceFields {
  ts?: Date
  id?: Int64
  counters?: Partial<Counters>
  timers?: Partial<Timers>
  gauges?: Partial<Gauges>
}

/** What happened in one iteration or several. It mirrors a row of the file. */
export class Performance {
  ts: Date
  id: Int64
  counters: Counters
  timers: Timers
  gauges: Gauges

  /** Copies the fields, and throws a RangeError for a value that a row cannot hold. */
  constructor({ ts = new Date(), id, counters, timers, gauges }: PerformanceFields = {}) {
    if (!(ts instanceof Date) || Number.isNaN(ts.getTime()))
      throw new RangeError(`ts is ${inspect(ts)}, not a date`)
    this.ts = new Date(ts)
    this.id = integer('id', id)
    this.counters = {
      n: amount('counters.n', counters?.n),
      ops: amount('counters.ops', counters?.ops),
      size: amount('counters.size', counters?.size),
      errors: amount('counters.errors', counters?.errors),
    }
    this.timers = { dur: amount('timers.dur', timers?.dur), total: amount('timers.total', timers?.total) }
    this.gauges = {
      state: integer('gauges.state', gauges?.state),
      workers: integer('gauges.workers', gauges?.workers),
      failed: Boolean(gauges?.failed),
    }
  }

  /** Reads a point from its bytes or from a sample, also with the old keys `guages` and `timers.duration`. */
  static fromBSON(source: Uint8Array | Document): Performance {
    const fields = (source instanceof Uint8Array ? fromBytes(source) : source) as PerformanceFields & {
      guages?: Gauges
      timers?: { duration?: Int64 }
    }
    const timers = { dur: fields.timers?.duration, ...fields.timers }
    return new Performance({ ...fields, timers, gauges: fields.gauges ?? fields.guages })
  }

  /** Sums the other point's counters and timers into this one, and takes its time, id and gauges. */
  add(other: PerformanceFields): this {
    const { ts, id, counters, timers, gauges } = new Performance(other)
    for (const key of ['n', 'ops', 'size', 'errors'] as const) {
      this.counters[key] = addExactly(this.counters[key], counters[key])
    }
    for (const key of ['dur', 'total'] as const) this.timers[key] = addExactly(this.timers[key], timers[key])
    return Object.assign(this, { ts, id, gauges })
  }

  /** The row as a document with int64 fields. `bson.serialize(point)` and every writer call this. */
  toBSON(): Document {
    const { n, ops, size, errors } = this.counters
    const { state, workers, failed } = this.gauges
    return {
      ts: this.ts,
      id: BigInt(this.id),
      counters: { n: BigInt(n), ops: BigInt(ops), size: BigInt(size), errors: BigInt(errors) },
      timers: { dur: BigInt(this.timers.dur), total: BigInt(this.timers.total) },
      gauges: { state: BigInt(state), workers: BigInt(workers), failed },
    }
  }
}

function integer(name: string, value: Int64 = 0): Int64 {
  if (!isInt64(value))
    throw new RangeError(`${name} is ${inspect(value)}, not a whole number that fits an int64`)
  return Number.isSafeInteger(value) ? value : narrow(BigInt(value))
}

function amount(name: string, value: Int64 = 0): Int64 {
  if (value < 0) throw new RangeError(`${name} is ${value}, and cannot be negative`)
  return integer(name, value)
}
