import type { Document } from '../src/ftdc/documents.js'
import type { WriterInfo } from '../src/ftdc/writer.js'
import type { Note } from '../src/points/notes.js'
import type { PerformanceFields } from '../src/points/performance.js'
import type { PerformanceHDR } from '../src/points/performance-hdr.js'
import type { Row } from '../src/points/row.js'

/** Sums points and chooses which rows a writer stores. */
export interface Collector {
  /** Takes what happened since the last point. The point is neither kept nor changed. */
  addEvent(point: PerformanceFields | PerformanceHDR): void
  /** Stores the tail, so that the last row holds the exact totals, and flushes the writer. */
  flush(): void
  /** Adds or replaces fields of the writer's metadata. */
  setMetadata(fields: Document): void
  /** What the writer has taken in and stored. */
  readonly info: WriterInfo
}

/** How a recorder feeds a collector: without an object a point. */
export interface RowSink {
  addRow(row: Row): void
  addNote(note: Note): void
  /** Where to put what must be called if the writer closes, or the process ends, during a test. */
  readonly sources?: Set<() => void>
  /** Whether notes go nowhere. A test that lost something is then marked as failed. */
  readonly dropsNotes?: boolean
  /** Whether the recorder may be gone without warning, as a thread may. A failure is then passed on at once. */
  readonly mayDieAbruptly?: boolean
  flush(): void
  /** A test has ended, and its last note has been given. */
  endTest?(): void
}
