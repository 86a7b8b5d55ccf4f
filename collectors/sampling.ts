import { inspect } from 'node:util'
import type { Writer } from '../src/ftdc/writer.js'
import type { Collector } from './collector.js'
import { CollectorCore } from './core/collector-core.js'

/** Sums every point, and stores the running totals at every n-th. */
export function createSamplingCollector(writer: Writer, n: number): Collector {
  if (!Number.isSafeInteger(n) || n < 1)
    throw new RangeError(`n is ${inspect(n)}; give a whole number, 1 or more`)
  let seen = 0
  return new CollectorCore(writer, { choose: () => (++seen % n === 0 ? 'store' : 'sum') })
}
