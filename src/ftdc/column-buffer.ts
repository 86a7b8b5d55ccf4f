import type { OpenChunk } from './chunk-encoder.js'
import type { DeltaEncoder } from './delta-encoder.js'
import type { Schema } from './schema.js'

export interface ColumnKind {
  /** Whether it takes increments, and stores their running total. */
  summed: boolean
  /** Whether it has a value for each sample. Otherwise it seldom changes, and has one for each run. */
  noisy: boolean
}

/**
 * An open chunk that its owner fills directly. A *run* is a stretch of samples in which only the noisy
 * columns change. Column c has the value of a sample or run i at `values[c * schema.capacity + i]`.
 *
 * FTDC stores deltas, so a summed column's increments are written as they are, and its total is needed only
 * once a chunk: it stays exact past 2^53 without a BigInt a sample. Every value must be an integer below 2^52
 * in size, so that differences are exact too, and no increment may be negative.
 */
export class ColumnBuffer implements OpenChunk {
  readonly schema: Schema
  readonly values: Float64Array
  count = 0
  /** The first sample of each run. */
  readonly runStarts: Int32Array
  runCount = 0
  /** To be changed only while the buffer is empty. */
  kinds: ColumnKind[] = []
  /** Each summed column's total before the first sample. */
  readonly totals: BigInt64Array
  /** What the samples add to each total, as `writeDeltas` last found it. */
  private readonly sums: BigInt64Array

  constructor(schema: Schema) {
    this.schema = schema
    this.values = new Float64Array(schema.metricCount * schema.capacity)
    this.runStarts = new Int32Array(schema.capacity + 1)
    this.totals = new BigInt64Array(schema.metricCount)
    this.sums = new BigInt64Array(schema.metricCount)
  }

  first(): BigInt64Array {
    return this.totals.map((total, column) => {
      const value = BigInt(this.values[column * this.schema.capacity])
      return this.kinds[column].summed ? total + value : value
    })
  }

  writeDeltas(deltas: DeltaEncoder): void {
    this.runStarts[this.runCount] = this.count
    for (const [column, { summed, noisy }] of this.kinds.entries()) {
      const start = column * this.schema.capacity
      const values = this.values.subarray(start, start + (noisy ? this.count : this.runCount))
      const sum = noisy ? writeSamples(deltas, values, summed) : this.writeRuns(deltas, values, summed)
      const lengthOf = (i: number): number => (noisy ? 1 : this.runStarts[i + 1] - this.runStarts[i])
      const exactly = (): bigint =>
        values.reduce((total, value, i) => total + BigInt(value) * BigInt(lengthOf(i)), 0n)
      this.sums[column] = sum < 2 ** 53 ? BigInt(sum) : exactly()
    }
  }

  clear(): void {
    for (const [column, sum] of this.sums.entries()) this.totals[column] += sum
    this.count = 0
    this.runCount = 0
  }

  /** Returns the sum of a summed column, and else 0. */
  private writeRuns(deltas: DeltaEncoder, values: Float64Array, summed: boolean): number {
    let sum = 0
    for (let run = 0, end = 1; run < values.length; run = end++) {
      while (end < values.length && values[end] === values[run]) end++
      const length = this.runStarts[end] - this.runStarts[run]
      if (run > 0) deltas.addRun(summed ? values[run] : values[run] - values[run - 1], 1)
      deltas.addRun(summed ? values[run] : 0, length - 1)
      if (summed) sum += values[run] * length
    }
    return sum
  }
}

function writeSamples(deltas: DeltaEncoder, values: Float64Array, summed: boolean): number {
  const rest = values.subarray(1)
  if (summed) return values[0] + deltas.addNoisy(rest)
  // Half of these differences are negative, and their ten bytes do repeat.
  for (let i = 0; i < rest.length; i++) deltas.addRun(rest[i] - values[i], 1)
  return 0
}
