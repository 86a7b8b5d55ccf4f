import type { Writer } from '../src/ftdc/writer.js'
import { type Duration, intervalMs } from '../src/runtime/duration.js'
import type { Collector } from './collector.js'
import { CollectorCore } from './core/collector-core.js'

/** Sums every point, and stores the running totals at most once an interval, by the points' timestamps. */
export function createIntervalCollector(writer: Writer, interval: Duration): Collector {
  const period = intervalMs(interval)
  let stored = -Infinity
  return new CollectorCore(writer, {
    choose({ ts }) {
      // In either direction, so that a wall clock that is set back does not silence the series.
      if (Math.abs(ts - stored) < period) return 'sum'
      stored = ts
      return 'store'
    },
  })
}
