import type { Writer } from '../src/ftdc/writer.js'
import type { Collector } from './collector.js'
import { CollectorCore } from './core/collector-core.js'

/** Stores each point as it came, without summing, and says so in the metadata. */
export function createPassthroughCollector(writer: Writer): Collector {
  return new CollectorCore(writer, { passthrough: true })
}
