import type { OpenChunk } from './chunk-encoder.js'
import type { DeltaEncoder } from './delta-encoder.js'
import type { Schema } from './schema.js'

/** A column holds values, or increments to be summed: `count` if they seldom change, `timer` if they are noisy. */
export type ColumnKind = 'value' | 'count' | 'timer'

/**
 * An open chunk that its owner fills directly: metric m of sample s is `values[m * schema.capacity + s]`.
 *
 * A summed column takes increments and stores their running total. FTDC stores deltas, so the increments
 * are written as they are, and the total is needed only once a chunk: it stays exact past 2^53 without a
 * BigInt a sample. Every value must be an integer below 2^52 in size, so that differences are exact too,
 * and no increment may be negative.
 */
export class ColumnBuffer implements OpenChunk {
  readonly schema: Schema
  readonly values: Float64Array
  count = 0
  /** How each column is stored. To be changed only while the buffer is empty. */
  kinds: ColumnKind[] = []
  /** Each summed column's total before the first sample. */
  readonly totals: BigInt64Array
  /** What the samples add to each total, as `writeDeltas` last found it. */
  private readonly sums: BigInt64Array

  constructor(schema: Schema) {
    this.schema = schema
    this.values = new Float64Array(schema.metricCount * schema.capacity)
    this.totals = new BigInt64Array(schema.metricCount)
    this.sums = new BigInt64Array(schema.metricCount)
  }

  first(): BigInt64Array {
    return this.totals.map((total, column) => {
      const value = BigInt(this.values[column * this.schema.capacity])
      return this.kinds[column] === 'value' ? value : total + value
    })
  }

  writeDeltas(deltas: DeltaEncoder): void {
    for (const [column, kind] of this.kinds.entries()) {
      const start = column * this.schema.capacity
      const values = this.values.subarray(start, start + this.count)
      if (kind === 'value') {
        deltas.addDifferences(values)
        this.sums[column] = 0n
        continue
      }
      const rest = values.subarray(1)
      const sum = values[0] + (kind === 'timer' ? deltas.addNoisy(rest) : deltas.addSteady(rest))
      this.sums[column] =
        sum < 2 ** 53 ? BigInt(sum) : values.reduce((exact, value) => exact + BigInt(value), 0n)
    }
  }

  clear(): void {
    for (const [column, sum] of this.sums.entries()) this.totals[column] += sum
    this.count = 0
  }
}
