import type { Document } from '../src/ftdc/documents.js'
import { NOTE_KEY } from '../src/ftdc/metadata.js'
import type { Writer, WriterInfo } from '../src/ftdc/writer.js'
import type { Note } from '../src/points/notes.js'
import { Performance, type PerformanceFields } from '../src/points/performance.js'
import { Row } from '../src/points/row.js'
import type { Collector, RowSink } from './collector.js'
import { Series } from './series.js'

/** What sets one collector apart from the others. */
export interface CollectorStrategy {
  /** Store points as they came, and not as running totals. */
  passthrough?: boolean
}

/** What all collectors share. */
export class CollectorCore implements Collector, RowSink {
  private readonly writer: Writer
  private readonly series: Series
  private readonly passthrough: boolean
  private readonly event: Row = new Row()

  constructor(writer: Writer, { passthrough = false }: CollectorStrategy) {
    if (typeof writer?.add !== 'function') {
      throw new TypeError('expected a writer, such as createFileWriter(path) gives')
    }
    this.writer = writer
    this.series = Series.of(writer)
    this.passthrough = passthrough
    this.series.use(passthrough)
  }

  get info(): WriterInfo {
    return this.writer.info
  }

  setMetadata(fields: Document): void {
    this.writer.setMetadata(fields)
  }

  addEvent(point: PerformanceFields): void {
    this.event.load(new Performance(point))
    this.addRow(this.event)
  }

  addRow(row: Row): void {
    this.series.append(row, this.passthrough)
  }

  addNote(note: Note): void {
    this.writer.setMetadata({ [NOTE_KEY]: note })
  }

  flush(): void {
    this.writer.flush()
  }
}
