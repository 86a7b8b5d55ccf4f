import type { Writer } from '../src/ftdc/writer.js'
import type { Collector } from './collector.js'
import { CollectorCore } from './core/collector-core.js'

/** Stores the running totals at every point. */
export function createBasicCollector(writer: Writer): Collector {
  return new CollectorCore(writer, {})
}
