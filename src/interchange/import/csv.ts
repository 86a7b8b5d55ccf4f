import { Readable } from 'node:stream'
import { parse } from 'csv-parse'
import { InputError } from '../../ftdc/input-error.js'
import { messageOf } from '../../text/errors.js'
import { looksLikeValue, MISSING } from './cells.js'
import { readText, type Table, type TextRow } from './table.js'

const DELIMITERS = [',', ';', '\t', '|']

/** The header is looked for among so many rows. */
const LEADING_ROWS = 50

interface Line {
  line: number
  cells: string[]
}

/** Finds a CSV file's delimiter and its header, past any titles and blank rows. */
export async function openCsv(
  file: string,
  encoding: string | undefined,
  given: string | undefined,
): Promise<Table> {
  const candidates: { delimiter: string; header: Line }[] = []
  for (const delimiter of given === undefined ? DELIMITERS : [given]) {
    const leading: Line[] = []
    try {
      for await (const line of readLines(file, encoding, delimiter))
        if (leading.push(line) === LEADING_ROWS) break
    } catch (error) {
      if (!(error instanceof InputError && error.cause instanceof Error && 'lines' in error.cause))
        throw error
    }
    const header = findHeader(leading)
    if (header !== undefined) candidates.push({ delimiter, header })
  }
  const [best] = candidates.sort((a, b) => b.header.cells.length - a.header.cells.length)
  if (best === undefined)
    throw new InputError(`${file}: has no row of column names, one for each column, with values under it`)
  const { delimiter, header } = best
  const names = header.cells.slice(0, header.cells.findLastIndex(Boolean) + 1).map(unguarded)

  async function* rows(): AsyncGenerator<TextRow> {
    for await (const { line, cells } of readLines(file, encoding, delimiter)) {
      if (line <= header.line || cells.every((cell, i) => cell === header.cells[i])) continue
      if (cells.length < names.length || cells.slice(names.length).some(Boolean)) {
        throw new InputError(
          `${file}: line ${line} has ${cells.length} cells, but the header on line ${header.line} has ${names.length}`,
        )
      }
      // A column without a name is the row number that pandas and R put in front.
      yield {
        line,
        cells: names
          .map((name, i): [string, string] => [name, unguarded(cells[i])])
          .filter(([name, text]) => name && text),
      }
    }
  }
  return { rows, pointed: delimiter === ',' }
}

/** The last row of names before the first row with a value in it that is about as wide. */
function findHeader(lines: Line[]): Line | undefined {
  const filled = ({ cells }: Line): number => cells.filter(Boolean).length
  const isNames = ({ cells }: Line): boolean =>
    !cells.some((cell) => looksLikeValue(cell) || (widest === 1 && MISSING.test(cell)))
  const widest = Math.max(...lines.map(filled))
  // A key can be a small number, as long as most are not.
  const couldBeNames = ({ cells }: Line): boolean => {
    const found = cells.filter(looksLikeValue)
    return found.every((cell) => /^\d{1,4}$/.test(cell)) && 3 * found.length < cells.filter(Boolean).length
  }
  const first = lines.findIndex(
    (line) => couldBeNames(line) && filled(line) >= widest - (line.cells[0] === '' ? 1 : 0),
  )
  const values = lines.findIndex((line, i) => i > first && !isNames(line))
  if (first < 0 || values < 0) return undefined
  // Values above the names mean that these are no header, but a row of text further down.
  if (lines.slice(0, first).some((line) => !isNames(line) && filled(line) === widest && widest > 2))
    return undefined
  return widest === 1 ? lines[values - 1] : lines[first]
}

async function* readLines(
  file: string,
  encoding: string | undefined,
  delimiter: string,
): AsyncGenerator<Line> {
  const source = Readable.from(readText(file, encoding))
  const options = {
    delimiter,
    record_delimiter: '\n',
    relax_column_count: true,
    relax_quotes: true,
    info: true,
    max_record_size: 2 ** 24,
  }
  const parser = source.pipe(parse({ ...options, trim: delimiter !== '\t' }))
  source.on('error', (error) => parser.destroy(error))
  try {
    for await (const { record, info } of parser as AsyncIterable<{
      record: string[]
      info: { lines: number }
    }>) {
      const cells = delimiter === '\t' ? record.map((cell) => cell.trim()) : record
      const comment = /^(# |#$|sep=)/.test(cells[0]) && !cells.slice(1).some(Boolean)
      if (!comment && cells.some(Boolean)) yield { line: info.lines, cells }
    }
  } catch (error) {
    throw error instanceof InputError
      ? error
      : new InputError(`${file}: ${messageOf(error)}`, { cause: error })
  } finally {
    source.destroy()
  }
}

/** Takes off the apostrophe that keeps a text from being a formula. */
function unguarded(text: string): string {
  return /^'+[=+\-@\t\r]/.test(text) ? text.slice(1) : text
}
