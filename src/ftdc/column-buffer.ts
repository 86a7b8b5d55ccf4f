import type { OpenChunk } from './chunk-encoder.js'
import type { DeltaEncoder } from './delta-encoder.js'
import type { Schema } from './schema.js'

/**
 * An open chunk that its owner fills directly: metric m of sample s is `values[m * schema.capacity + s]`.
 *
 * A *summed* column takes increments and stores their running total. FTDC stores deltas, so the increments
 * are written as they are, and the total is needed only once a chunk: it stays exact past 2^53 without a
 * BigInt a sample. Every value must be an integer below 2^52 in size, so that differences are exact too.
 */
export class ColumnBuffer implements OpenChunk {
  readonly schema: Schema
  readonly values: Float64Array
  count = 0
  /** For each column, whether it is summed. To be changed only while the buffer is empty. */
  summed: boolean[] = []
  /** Each summed column's total before the first sample. */
  readonly totals: BigInt64Array

  constructor(schema: Schema) {
    this.schema = schema
    this.values = new Float64Array(schema.metricCount * schema.capacity)
    this.totals = new BigInt64Array(schema.metricCount)
  }

  first(): BigInt64Array {
    return this.totals.map((total, column) => {
      const value = BigInt(this.values[column * this.schema.capacity])
      return this.summed[column] ? total + value : value
    })
  }

  writeDeltas(deltas: DeltaEncoder): void {
    for (let column = 0; column < this.totals.length; column++) {
      const start = column * this.schema.capacity
      if (this.summed[column]) deltas.addDeltas(this.values, start + 1, start + this.count)
      else deltas.addDifferences(this.values, start + 1, start + this.count)
    }
  }

  clear(): void {
    for (let column = 0; column < this.totals.length; column++) {
      const start = column * this.schema.capacity
      if (this.summed[column]) this.totals[column] += exactSum(this.values, start, start + this.count)
    }
    this.count = 0
  }
}

function exactSum(values: Float64Array, from: number, to: number): bigint {
  let carried = 0n
  let sum = 0
  for (let i = from; i < to; i++) {
    sum += values[i]
    if (Math.abs(sum) >= 2 ** 52) {
      carried += BigInt(sum)
      sum = 0
    }
  }
  return carried + BigInt(sum)
}
