// The times at which the main thread collects garbage, from V8's trace events.
import type { Session } from 'node:inspector'
import { askInspector } from './ask-inspector.js'

/** Times are microseconds, on the clock of a CPU profile. */
interface TraceEvent {
  name: string
  tid: number
  ts: number
  dur?: number
  args?: { name?: string }
}

const COLLECTING = /^V8\.(GC|ExternalMemoryPressure)/

/**
 * Starts tracing, and gives the function that ends it with the spans of collection, by their starts. V8's profiler
 * marks only the pauses. It puts the steps of a major collection down to whichever function allocates meanwhile.
 * A worker cannot trace, and gets no spans.
 */
export function traceCollections(session: Session): () => [start: number, end: number][] {
  const events: TraceEvent[] = []
  let mainThread: number | undefined
  session.on('NodeTracing.dataCollected', ({ params }) => {
    for (const event of params.value as TraceEvent[]) {
      if (event.args?.name === 'JavaScriptMainThread') mainThread = event.tid
      if (COLLECTING.test(event.name)) events.push(event)
    }
  })
  askInspector(session, 'NodeTracing.start', { traceConfig: { includedCategories: ['v8'] } })
  return () => {
    askInspector(session, 'NodeTracing.stop')
    return events
      .filter(({ tid }) => tid === mainThread)
      .sort((a, b) => a.ts - b.ts)
      .map(({ ts, dur = 0 }) => [ts, ts + dur])
  }
}
