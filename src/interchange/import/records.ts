import { finished } from 'node:stream/promises'
import { CsvError, Parser } from 'csv-parse'
import { InputError } from '../../runtime/input-error.js'
import { LONGEST_LINE } from './lines.js'

/** A row of a CSV file, with the line that it ends on. */
export interface CsvRecord {
  line: number
  cells: string[]
}

/** Collects records with their lines. The parser's own `info` option would double its time. */
class RecordParser extends Parser {
  records: CsvRecord[] = []
  linesBefore = 0

  override push(cells: string[] | null): boolean {
    if (cells === null) return super.push(null)
    this.records.push({ line: this.linesBefore + this.info.lines, cells })
    return true
  }
}

/** The records in these pieces of whole lines, a batch at a time, without blank rows and comments. */
export async function* readRecords(pieces: Iterable<string>, delimiter: string): AsyncGenerator<CsvRecord[]> {
  const trim = delimiter !== '\t'
  const parser = new RecordParser({
    delimiter,
    record_delimiter: '\n',
    relax_column_count: true,
    relax_quotes: true,
    max_record_size: LONGEST_LINE,
    trim,
  })
  const ended = finished(parser.resume()).catch((error: Error) => error)
  const take = (trimmed: boolean): CsvRecord[] => {
    const records = parser.records.splice(0)
    if (!trimmed)
      for (const { cells } of records) for (let i = 0; i < cells.length; i++) cells[i] = cells[i].trim()
    return records.filter(hasContent)
  }
  // Up to the first quote, a line is a record and splitting it is all there is to do.
  let plain = true
  const split = (line: string): string[] =>
    delimiter === ' ' ? line.trim().split(/ +/) : line.split(delimiter)
  let failure: Error | null | undefined
  for (const text of pieces) {
    plain &&= !text.includes('"')
    if (plain) {
      for (const line of text.slice(0, -1).split('\n'))
        parser.records.push({ line: ++parser.linesBefore, cells: split(line) })
    } else {
      failure = await new Promise((resolve) => parser.write(text, resolve))
    }
    yield take(trim && !plain)
    if (failure) break
  }
  parser.end()
  failure ??= (await ended) ?? undefined
  yield take(trim)
  if (failure) throw reworded(failure, parser.linesBefore)
}

function hasContent({ cells }: CsvRecord): boolean {
  const [first] = cells
  if (first !== '' && !/^(#|sep=)/.test(first)) return true
  // The lines that end HdrHistogram's table of percentiles, as wrk2 prints it.
  if (/^#\[(Mean|Max|Buckets)\b/.test(first)) return false
  if (first !== '' && !/^(# |#$|sep=)/.test(first)) return true
  return cells.some((cell, i) => i > 0 && cell !== '')
}

/** Whether this is a fault in the quoting, which another delimiter may not have. */
export function isMalformed(error: unknown): boolean {
  return (
    error instanceof InputError &&
    error.cause instanceof CsvError &&
    error.cause.code !== 'CSV_MAX_RECORD_SIZE'
  )
}

function reworded(cause: Error, linesBefore: number): InputError {
  const message =
    cause instanceof CsvError && cause.code === 'CSV_MAX_RECORD_SIZE'
      ? `the row at line ${cause.lines} is longer than the limit of ${LONGEST_LINE} bytes; close its quote, or shorten it`
      : cause.message
  return new InputError(
    message.replace(/(?<=at line )\d+/, (line) => String(linesBefore + Number(line))),
    { cause },
  )
}
