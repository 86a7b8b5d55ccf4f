import { type Int64, narrow } from '../ftdc/int64.js'
import { AMOUNTS, type Amount } from './amounts.js'
import { Performance } from './performance.js'
import type { RowHistograms } from './row-histograms.js'

/** Below this, the sum or the difference of two integers is exact in a double. */
export const EXACT_LIMIT = 2 ** 52

/**
 * A point on the hot path: flat, reused, and all numbers, so that passing one on allocates nothing.
 * Whoever is handed a row reads it during the call and keeps no reference.
 */
export class Row {
  ts = 0
  id: Int64 = 0
  n = 0
  ops = 0
  size = 0
  errors = 0
  dur = 0
  total = 0
  state: Int64 = 0
  workers: Int64 = 0
  failed = false
  /** When the last iteration ended, in wall milliseconds with fractions; NaN where `ts` was given. */
  endedAt: number = NaN
  /** What an amount holds besides its field, which stays below `EXACT_LIMIT`. Almost always absent. */
  carry: Record<Amount, bigint> | undefined = undefined

  /** Whether this is one whole iteration, and not a sum or what was counted outside any. */
  finished = false
  /** Bits for what the caller gave in place of the clock's readings, while the iteration is under way. */
  given = 0
  /** The distributions behind the sums, from a histogram recorder. */
  histograms: RowHistograms | undefined = undefined

  /** Whether nothing has been counted or timed. */
  get empty(): boolean {
    return (
      this.carry === undefined && this.n + this.ops + this.size + this.errors + this.dur + this.total === 0
    )
  }

  /** Zeroes the counters and timers. */
  clear(): void {
    this.n = 0
    this.ops = 0
    this.size = 0
    this.errors = 0
    this.dur = 0
    this.total = 0
    this.given = 0
    this.carry = undefined
  }

  /** Sums the other row's counters and timers into this one. */
  addAmounts(other: Row): void {
    this.n += other.n
    this.ops += other.ops
    this.size += other.size
    this.errors += other.errors
    this.dur += other.dur
    this.total += other.total
    const sum = this.n + this.ops + this.size + this.errors + this.dur + this.total
    if (sum >= EXACT_LIMIT || other.carry !== undefined) {
      for (const amount of AMOUNTS) this.addLarge(amount, other.carry?.[amount] ?? 0n)
    }
  }

  /** Takes the other row's time, id and gauges. */
  copyState(other: Row): void {
    this.ts = other.ts
    this.id = other.id
    this.state = other.state
    this.workers = other.workers
    this.failed = other.failed
  }

  /** Adds to an amount, exactly at any size. */
  addLarge(amount: Amount, value: bigint): void {
    const sum = BigInt(this[amount]) + value
    if (sum < EXACT_LIMIT) {
      this[amount] = Number(sum)
      return
    }
    this.carry ??= { n: 0n, ops: 0n, size: 0n, errors: 0n, dur: 0n, total: 0n }
    this.carry[amount] += sum
    this[amount] = 0
  }

  exact(amount: Amount): Int64 {
    return this.carry === undefined ? this[amount] : narrow(BigInt(this[amount]) + this.carry[amount])
  }

  static of({ ts, id, counters, timers, gauges }: Performance): Row {
    const row = new Row()
    const amounts = { ...counters, ...timers }
    for (const amount of AMOUNTS) {
      const value = amounts[amount]
      if (value < EXACT_LIMIT) row[amount] = Number(value)
      else row.addLarge(amount, BigInt(value))
    }
    row.ts = ts.getTime()
    row.id = forRow(id)
    row.state = forRow(gauges.state)
    row.workers = forRow(gauges.workers)
    row.failed = gauges.failed
    return row
  }

  toPoint(): Performance {
    const [n, ops, size, errors, dur, total] = AMOUNTS.map((amount) => this.exact(amount))
    const { id, state, workers, failed } = this
    const fields = {
      id,
      counters: { n, ops, size, errors },
      timers: { dur, total },
      gauges: { state, workers, failed },
    }
    return new Performance({ ts: new Date(this.ts), ...fields })
  }
}

/** An id or a gauge as a row holds it: a number only below `EXACT_LIMIT`. */
export function forRow(value: Int64): Int64 {
  return value < EXACT_LIMIT && value > -EXACT_LIMIT ? Number(value) : BigInt(value)
}
