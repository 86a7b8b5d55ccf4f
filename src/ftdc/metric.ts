import { DeltaDecoder, type DeltaPosition } from './delta-decoder.js'

/** The BSON types that are metrics. A timestamp gives two: `path` and `path.inc`. */
export type MetricType = 'double' | 'int32' | 'int64' | 'bool' | 'date' | 'timestamp' | 'decimal128'

/** One numeric field of a chunk's samples. */
export interface Metric {
  /** The keys from the top of the sample, joined by dots. Two metrics can have the same path. */
  readonly path: string
  readonly type: MetricType
  /** One value a sample: dates in milliseconds, booleans as 0 and 1, integers rounded past 2^53. */
  readonly values: Float64Array
  /** The stored integers. For a double of the Go dialect, these are its IEEE 754 bits. */
  exact(): BigInt64Array
}

/** What a chunk's reference document says of a metric. */
export interface MetricStart {
  path: string
  type: MetricType
  first: bigint
  /** Whether the integers are a double's bits. */
  bits: boolean
}

/** A metric that is decoded when it is first asked for: most readers want a few of a server's thousands. */
export class StoredMetric implements Metric {
  readonly path: string
  readonly type: MetricType
  readonly #start: MetricStart
  readonly #payload: Uint8Array
  readonly #position: DeltaPosition
  readonly #count: number
  #values: Float64Array | undefined

  constructor(
    start: MetricStart,
    payload: Uint8Array,
    position: DeltaPosition,
    count: number,
    values?: Float64Array,
  ) {
    this.#values = values
    this.path = start.path
    this.type = start.type
    this.#start = start
    this.#payload = payload
    this.#position = position
    this.#count = count
  }

  get values(): Float64Array {
    const { bits, first } = this.#start
    if (!bits)
      this.#values ??= new DeltaDecoder(this.#payload, this.#position).readNumbers(Number(first), this.#count)
    this.#values ??= bits ? new Float64Array(this.exact().buffer) : Float64Array.from(this.exact(), Number)
    return this.#values
  }

  exact(): BigInt64Array {
    return new DeltaDecoder(this.#payload, this.#position).read(this.#start.first, this.#count)
  }
}

/** A metric's values by sample, with a bigint for each integer that a number would round. */
export function exactValues(metric: Metric, dialect: 'server' | 'go'): ArrayLike<number | bigint> {
  const { values } = metric
  if ((metric.type === 'double' && dialect === 'go') || allSafe(values)) return values
  return Array.from(metric.exact(), (value, i) => (Number.isSafeInteger(values[i]) ? values[i] : value))
}

function allSafe(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (Math.abs(values[i]) >= 2 ** 53) return false
  return true
}
