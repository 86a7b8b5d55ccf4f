import { BsonType } from '../../ftdc/fields.js'
import { STRING } from '../../ftdc/tokens.js'
import type { Column } from './column.js'

/** The values of one row, with the metrics as a chunk stores them. It is filled again and again. */
export class Sample {
  count = 0
  readonly columns: Column[] = []
  /** BSON's type codes. */
  readonly types: number[] = []
  /** For the fields that are text. */
  readonly texts: string[] = []
  metricCount = 0
  /** Two a metric, the low one first. */
  words: Int32Array = new Int32Array(0)
  private doubles: Float64Array = new Float64Array(0)
  private longs: BigInt64Array = new BigInt64Array(0)

  /** Empties it, and makes room for so many fields. */
  start(fields: number): void {
    this.count = 0
    this.metricCount = 0
    if (fields <= this.doubles.length) return
    this.doubles = new Float64Array(2 * fields)
    this.words = new Int32Array(this.doubles.buffer)
    this.longs = new BigInt64Array(this.doubles.buffer)
  }

  /** Adds a double, or a safe integer as one of the other types. */
  addNumber(column: Column, type: number, value: number): void {
    const metric = this.metricCount++
    if (type === BsonType.double) {
      this.doubles[metric] = value
    } else {
      this.words[2 * metric] = value | 0
      this.words[2 * metric + 1] = Math.floor(value / 2 ** 32)
    }
    this.addField(column, type)
  }

  addLong(column: Column, value: bigint): void {
    this.longs[this.metricCount++] = value
    this.addField(column, BsonType.int64)
  }

  addText(column: Column, text: string): void {
    this.texts[this.count] = text
    this.addField(column, STRING)
  }

  /** Turns an int64 into a double, where that is exact. */
  makeDouble(field: number, metric: number): void {
    const value = this.words[2 * metric + 1] * 2 ** 32 + (this.words[2 * metric] >>> 0)
    if (!Number.isSafeInteger(value)) return
    this.doubles[metric] = value
    this.types[field] = BsonType.double
  }

  private addField(column: Column, type: number): void {
    this.columns[this.count] = column
    this.types[this.count++] = type
  }
}
