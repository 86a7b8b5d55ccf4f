import type { OpenChunk } from './chunk-encoder.js'
import type { DeltaEncoder } from './delta-encoder.js'
import type { Schema } from './schema.js'

/** An open chunk for a wide series in which each sample changes few metrics. It costs by the changes. */
export class ChangeBuffer implements OpenChunk {
  readonly schema: Schema
  count = 0
  /** Each metric's value before the first sample. */
  readonly before: BigInt64Array
  /** For each metric: the samples that changed it, and by how much. */
  private readonly samples: number[][]
  private readonly deltas: (number | bigint)[][]

  /** `values` are those of the leading metrics so far; the rest start at zero. */
  constructor(schema: Schema, values: ArrayLike<bigint>) {
    this.schema = schema
    this.before = new BigInt64Array(schema.metricCount)
    this.before.set(values)
    this.samples = Array.from(this.before, () => [])
    this.deltas = Array.from(this.before, () => [])
  }

  /** Changes a metric in the sample being built, at most once. Raise `count` to finish that sample. */
  change(metric: number, delta: number | bigint): void {
    this.samples[metric].push(this.count)
    this.deltas[metric].push(delta)
  }

  first(): BigInt64Array {
    return this.before.map((value, metric) =>
      this.samples[metric][0] === 0 ? value + BigInt(this.deltas[metric][0]) : value,
    )
  }

  writeDeltas(encoder: DeltaEncoder): void {
    for (const [metric, samples] of this.samples.entries()) {
      const deltas = this.deltas[metric]
      let next = 1
      for (let i = samples[0] === 0 ? 1 : 0; i < samples.length; i++) {
        const delta = deltas[i]
        encoder.addRun(0, samples[i] - next)
        if (typeof delta === 'number') encoder.addRun(delta, 1)
        else encoder.addWords(Number(BigInt.asUintN(32, delta)), Number(BigInt.asUintN(32, delta >> 32n)))
        next = samples[i] + 1
      }
      encoder.addRun(0, this.count - next)
    }
  }

  clear(): void {
    for (const [metric, deltas] of this.deltas.entries()) {
      let sum = 0
      for (const delta of deltas) {
        if (typeof delta === 'number' && Number.isSafeInteger(sum + delta)) sum += delta
        else this.before[metric] += BigInt(delta)
      }
      this.before[metric] += BigInt(sum)
      deltas.length = 0
      this.samples[metric].length = 0
    }
    this.count = 0
  }
}
