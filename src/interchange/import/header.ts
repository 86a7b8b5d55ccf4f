import { kindOf, looksLikeValue, MISSING } from './cells.js'
import type { CsvRecord } from './records.js'

const PERCENTILE = /^(0|1|5|10|25|50|66|75|80|90|95|97\.5|98|99(\.9+)?|100)(\.0+)?$/
const USUAL_NAME =
  /^(benchmark|name|test|case|label|scenario|endpoint|command|commit|version|percentile|metric|impl|implementation|library|algorithm)s?$/i

/** The row of column names among a file's leading rows. */
export function findHeader(records: CsvRecord[]): CsvRecord | undefined {
  return rowOfWords(records) ?? rowWithNumbers(records)
}

/** The last row of names before the first row with a value in it that is about as wide. */
function rowOfWords(records: CsvRecord[]): CsvRecord | undefined {
  const filled = ({ cells }: CsvRecord): number => cells.filter(Boolean).length
  const isNames = ({ cells }: CsvRecord): boolean =>
    !cells.some((cell) => looksLikeValue(cell) || (widest === 1 && MISSING.test(cell)))
  const widest = Math.max(...records.map(filled))
  // A key can be a small number, as long as most are not.
  const couldBeNames = ({ cells }: CsvRecord): boolean => {
    const found = cells.filter(looksLikeValue)
    return found.every((cell) => /^\d{1,4}$/.test(cell)) && 3 * found.length < cells.filter(Boolean).length
  }
  const first = records.findIndex(
    (record) => filled(record) >= widest - (record.cells[0] === '' ? 1 : 0) && couldBeNames(record),
  )
  const values = records.findIndex((record, i) => i > first && !isNames(record))
  if (first < 0 || values < 0) return undefined
  // A row as wide above the names means that these are no header, but a row of text further down.
  const isAbove = (record: CsvRecord): boolean =>
    isNames(record) ? !isNames(records[first]) && widthOf(record) >= widest : filled(record) === widest
  if (widest > 2 && records.slice(0, first).some(isAbove)) return undefined
  return widest === 1 ? records[values - 1] : records[first]
}

/** The first row of full width, where something sets it apart from the rows under it, as in `ts,50,90,99`. */
function rowWithNumbers(records: CsvRecord[]): CsvRecord | undefined {
  const widest = Math.max(...records.map(widthOf))
  const first = records.findIndex((record) => widthOf(record) === widest)
  if (widest < 2) return undefined
  const { cells: names } = records[first]
  const body = records.slice(first + 1).filter(({ cells }) => cells.some((cell, i) => cell !== names[i]))
  if (body.length === 0) return undefined
  const under = (column: number): string[] =>
    body.map(({ cells }) => cells[column]).filter((cell) => cell && !MISSING.test(cell))
  const differs = (name: string, column: number): boolean => {
    if (name === '') return column === 0 && body.every(({ cells }) => cells[0] !== '')
    const [kind, cells] = [kindOf(name), under(column)]
    if (kind === 'missing' || kind === 'number' || cells.length === 0) return false
    return cells.every((cell) =>
      looksLikeValue(cell) ? kindOf(cell) !== kind : USUAL_NAME.test(name) && cell !== name,
    )
  }
  const numbers = names.filter((name) => kindOf(name) === 'number')
  const percentiles =
    numbers.length > 1 &&
    numbers.some((name) => /^9\d/.test(name)) &&
    numbers.every((name, i) => PERCENTILE.test(name) && (i === 0 || Number(name) > Number(numbers[i - 1])))
  return percentiles || names.some(differs) ? records[first] : undefined
}

export function widthOf({ cells }: CsvRecord): number {
  return cells.findLastIndex(Boolean) + 1
}
