import type { Writer } from '../src/ftdc/writer.js'
import type { Collector, RowSink } from './collector.js'
import { CollectorCore } from './core.js'

/** Where points go: a collector, or a writer, which then gets a basic collector. */
export type Target = Collector | Writer

export function sinkOf(target: Target): RowSink {
  if (target instanceof CollectorCore) return target
  if (typeof target !== 'object' || target === null || !('addEvent' in target))
    return new CollectorCore(target, {})
  // The user's own collector gets a new point each time, and no notes: they are a matter of our files.
  return {
    addRow: (row) => target.addEvent(row.toPoint()),
    addNote: () => {},
    flush: () => target.flush(),
  }
}
