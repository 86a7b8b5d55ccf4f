import { READ_LIMITS } from '../../ftdc/limits.js'
import { InputError } from '../../runtime/input-error.js'
import { looksLikeValue } from './cells.js'
import { Column, type Marks } from './column.js'
import { findHeader, widthOf } from './header.js'
import { readLines } from './lines.js'
import { type CsvRecord, isMalformed, readRecords } from './records.js'
import { type InputTable, TextRow, tooManyColumns } from './table.js'

/** The last stands for any run of spaces, and counts only where the others find nothing. */
const DELIMITERS = [',', ';', '\t', '|', ' ']

/** The header is looked for among so many rows. */
const LEADING_ROWS = 50

export interface CsvOptions extends Marks {
  encoding?: string
  delimiter?: string
  /** The line of the column names. */
  header?: number
}

/** Finds a CSV file's delimiter and its header, past any titles and blank rows. */
export async function openCsv(file: string, options: CsvOptions): Promise<InputTable> {
  const { delimiter, header } = await chooseDelimiter(file, options)
  const names = header.cells.slice(0, widthOf(header)).map(unguarded)
  const columns = new Map<string, Column>()
  const ordered = names.map((name, i) => {
    const path = name || (i === 0 && !names.includes('index') ? 'index' : `column${i + 1}`)
    const source = name === '' && i === 0 ? 'index' : 'csv'
    if (!columns.has(path)) columns.set(path, new Column(path, source, options))
    return columns.get(path) as Column
  })
  // A row of values may well equal a header that is all numbers.
  const canRepeat = !names.every(looksLikeValue)

  async function read(visit: (row: TextRow) => void): Promise<void> {
    const row = new TextRow()
    for await (const records of readRecords(readLines(file, options.encoding), delimiter)) {
      for (const record of records) {
        const { line, cells } = record
        if (line <= header.line || (canRepeat && cells.every((cell, i) => cell === header.cells[i]))) continue
        if (!hasWidth(record, names.length)) {
          throw new InputError(
            `line ${line} has ${cells.length} cells, but the header on line ${header.line} has ${names.length}`,
          )
        }
        row.start(line)
        row.load(cells.join(''))
        for (let i = 0, end = 0; i < ordered.length; i++) {
          end += cells[i].length
          if (cells[i] !== '') row.add(ordered[i], end - unguarded(cells[i]).length, end, false)
        }
        visit(row)
      }
    }
  }
  return { columns, read, pointed: delimiter === ',' }
}

interface Candidate {
  delimiter: string
  header: CsvRecord
  /** Whether it gives several columns, and the leading rows have them all. */
  regular: boolean
}

async function chooseDelimiter(file: string, options: CsvOptions): Promise<Candidate> {
  const candidates: Candidate[] = []
  let widest: CsvRecord | undefined
  const faults: unknown[] = []
  for (const delimiter of options.delimiter === undefined ? DELIMITERS : [options.delimiter]) {
    if (delimiter === ' ' && widest && (candidates.length > 0 || widthOf(widest) > 1)) break
    const leading = await leadingRecords(file, delimiter, options, faults)
    for (const record of leading) if (widthOf(record) > (widest ? widthOf(widest) : 0)) widest = record
    if (widest && widthOf(widest) > READ_LIMITS.fields) throw tooManyColumns(widest.line)
    const header = options.header === undefined ? findHeader(leading) : leading[0]
    if (header === undefined) continue
    const width = widthOf(header)
    const regular =
      width > 1 && leading.every((record) => record.line <= header.line || hasWidth(record, width))
    candidates.push({ delimiter, header, regular })
  }
  // Split at its decimal commas, a row of values can look like a header.
  const lastLine = Math.min(...candidates.filter(({ regular }) => regular).map(({ header }) => header.line))
  const [best] = candidates
    .filter(
      ({ header, regular }) => header.line <= lastLine || (regular && !header.cells.some(looksLikeValue)),
    )
    .sort((a, b) => b.header.cells.length - a.header.cells.length)
  if (best !== undefined) return best
  if (faults.length > 0) throw faults[0]
  const advice = widest && `; add one, or pass --header ${widest.line} if line ${widest.line} is that row`
  throw new InputError(`has no row of column names, one for each column, with values under it${advice ?? ''}`)
}

/** Quoting that does not fit this delimiter ends them, and goes to `faults`. */
async function leadingRecords(
  file: string,
  delimiter: string,
  { encoding, header = 1 }: CsvOptions,
  faults: unknown[],
): Promise<CsvRecord[]> {
  const leading: CsvRecord[] = []
  try {
    for await (const records of readRecords(readLines(file, encoding), delimiter))
      for (const record of records)
        if (record.line >= header && leading.push(record) === LEADING_ROWS) return leading
  } catch (error) {
    if (!isMalformed(error)) throw error
    faults.push(error)
  }
  return leading
}

/** Empty cells past the last column do not count. */
function hasWidth(record: CsvRecord, width: number): boolean {
  return record.cells.length === width || (record.cells.length > width && widthOf(record) <= width)
}

/** Takes off the apostrophe that keeps a text from being a formula. */
function unguarded(text: string): string {
  return text[0] === "'" && /^'+[=+\-@\t\r]/.test(text) ? text.slice(1) : text
}
