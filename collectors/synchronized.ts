import type { Document } from '../src/ftdc/documents.js'
import type { WriterInfo } from '../src/ftdc/writer.js'
import type { PerformanceFields } from '../src/points/performance.js'
import type { PerformanceHDR } from '../src/points/performance-hdr.js'
import type { Collector, RowSink } from './collector.js'
import { Problems } from './problems.js'
import { registerSink, sinkOf } from './target.js'
import { Hub } from './threads/hub.js'
import type { RecorderHandle } from './threads/lane.js'

export interface SynchronizedCollector extends Collector {
  /** A handle for `attachRecorder` in a worker thread. Each iteration there becomes a point here. */
  share(): RecorderHandle
  /**
   * Takes in what the threads have recorded, and flushes.
   * @throws AggregateError, after that, for a thread that has not ended its test.
   */
  flush(): void
}

/** Makes one stream of the points of many recorders and worker threads. */
export function createSynchronizedCollector(collector: Collector): SynchronizedCollector {
  if (typeof collector?.addEvent !== 'function') {
    throw new TypeError('expected a collector, such as createBasicCollector(writer) gives')
  }
  const sink = sinkOf(collector)
  const problems = new Problems()
  let hub: Hub | undefined
  const synchronized = {
    addEvent: (point: PerformanceFields | PerformanceHDR) => collector.addEvent(point),
    setMetadata: (fields: Document) => collector.setMetadata(fields),
    get info(): WriterInfo {
      return collector.info
    },
    share(): RecorderHandle {
      hub ??= new Hub(
        (row) => problems.guard(() => sink.addRow(row)),
        (note) => problems.guard(() => sink.addNote(note)),
      )
      sink.sources?.add(forRecorders.flush)
      return hub.share()
    },
    flush(): void {
      for (const problem of hub?.end() ?? []) problems.add(problem)
      problems.guard(() => sink.flush())
      problems.throwAll()
    },
  }
  // One recorder's `endTest` is not the end of the threads' tests, so it reports none of them.
  const forRecorders: RowSink = {
    sources: sink.sources,
    addRow: (row) => sink.addRow(row),
    addNote: (note) => sink.addNote(note),
    flush(): void {
      hub?.drain()
      sink.flush()
    },
  }
  registerSink(synchronized, forRecorders)
  return synchronized
}
