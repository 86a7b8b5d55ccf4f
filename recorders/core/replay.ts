import type { RowSink } from '../../collectors/collector.js'
import type { Recorder } from '../recorder.js'

/** Feeds rows to any Recorder through its public methods. */
export function replayingSink(recorder: Recorder): RowSink {
  return {
    addRow(row): void {
      const { ts, id, counters, timers, gauges } = row.toPoint()
      recorder.setTime(ts)
      recorder.setId(id)
      recorder.setState(gauges.state)
      recorder.setWorkers(gauges.workers)
      recorder.setFailed(gauges.failed)
      recorder.incIterations(BigInt(counters.n) - (row.finished ? 1n : 0n))
      recorder.incOperations(counters.ops)
      recorder.incSize(counters.size)
      recorder.incError(counters.errors)
      recorder.setTotalDuration(BigInt(timers.total))
      if (row.finished) recorder.endIteration(BigInt(timers.dur))
      else recorder.setDuration(BigInt(timers.dur))
    },
    addNote: () => {},
    dropsNotes: true,
    flush: () => recorder.endTest(),
  }
}
