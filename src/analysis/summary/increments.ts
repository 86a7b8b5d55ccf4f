import { addExactly, type Int64 } from '../../ftdc/int64.js'
import { AMOUNTS } from '../../points/amounts.js'
import type { Columns } from './columns.js'

/** What each row of a chunk added, and what they added together. Both are in the order of `AMOUNTS`. */
export interface Increments {
  rows: Float64Array[]
  sums: Int64[]
}

/** The increments of rows that a passthrough collector wrote. */
export function passthroughIncrements({ amounts }: Columns): Increments {
  return {
    rows: amounts.map((values) =>
      values instanceof Float64Array ? values : Float64Array.from(values, Number),
    ),
    sums: amounts.map((values) => {
      let sum: Int64 = 0
      for (let i = 0; i < values.length; i++) sum = addExactly(sum, values[i])
      return sum
    }),
  }
}

/** Turns running totals into increments, chunk after chunk. Where any total falls, a new test has begun. */
export class RunningTotals {
  private previous: Int64[] = AMOUNTS.map(() => 0)
  private rowCount = 0
  private falls = 0
  private firstIterations: number | undefined
  private iterationsVary = false
  private repeats = 0

  next({ amounts, count }: Columns): Increments {
    const { previous } = this
    const rows = amounts.map((values, column) => differences(values, previous[column]))
    const sums = amounts.map((values, column) => addExactly(values[count - 1], -previous[column]))
    const [n, ops, size, errors, dur, total] = rows
    for (let i = 0; i < count; i++) {
      const first = this.rowCount + i === 0
      if (first) this.firstIterations = n[0]
      else if (n[i] !== 0) this.iterationsVary = true
      else if (dur[i] === 0 && ops[i] === 0) this.repeats++
      if (n[i] >= 0 && ops[i] >= 0 && size[i] >= 0 && errors[i] >= 0 && dur[i] >= 0 && total[i] >= 0) continue
      this.falls++
      amounts.forEach((values, column) => {
        rows[column][i] = Number(values[i])
        sums[column] = addExactly(sums[column], i === 0 ? previous[column] : values[i - 1])
      })
    }
    this.previous = amounts.map((values) => values[count - 1])
    this.rowCount += count
    return { rows, sums }
  }

  /**
   * Whether the rows so far cannot well be running totals: other writers do not mark a passthrough file.
   * Totals count iterations up and seldom fall. Increments repeat one count, or fall at every other row.
   */
  get implausible(): boolean {
    const steps = this.rowCount - 1
    // Go repeats its last row, so one repeat says nothing.
    if (!this.iterationsVary && this.firstIterations !== 0) return steps > Math.min(1, this.repeats)
    const rises = steps - this.falls - this.repeats
    return this.falls >= 2 && 3 * this.falls > rises
  }
}

function differences(values: ArrayLike<Int64>, previous: Int64): Float64Array {
  const result = new Float64Array(values.length)
  result[0] = Number(addExactly(values[0], -previous))
  if (values instanceof Float64Array) {
    for (let i = 1; i < values.length; i++) result[i] = values[i] - values[i - 1]
  } else {
    for (let i = 1; i < values.length; i++) result[i] = Number(BigInt(values[i]) - BigInt(values[i - 1]))
  }
  return result
}
