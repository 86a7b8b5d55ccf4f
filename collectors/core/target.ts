import type { Writer } from '../../src/ftdc/writer.js'
import { histogramPoint } from '../../src/points/performance-hdr.js'
import type { Collector, RowSink } from '../collector.js'
import { CollectorCore } from './collector-core.js'

/** Where points go: a collector, or a writer, which then gets a basic collector. */
export type Target = Collector | Writer

const sinks: WeakMap<Target, RowSink> = new WeakMap()

/** Gives a collector of ours that wraps another a way in for recorders. */
export function registerSink(collector: Collector, sink: RowSink): void {
  sinks.set(collector, sink)
}

export function sinkOf(target: Target): RowSink {
  const own = target instanceof CollectorCore ? target : sinks.get(target)
  if (own !== undefined) return own
  if (typeof target !== 'object' || target === null || !('addEvent' in target))
    return new CollectorCore(target, {})
  // The user's own collector gets a new point each time, and no notes: they are a matter of our files.
  return {
    addRow: (row) => target.addEvent(row.histograms ? histogramPoint(row, row.histograms) : row.toPoint()),
    addNote: () => {},
    dropsNotes: true,
    flush: () => target.flush(),
  }
}
