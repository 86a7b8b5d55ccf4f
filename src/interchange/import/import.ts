import { existsSync } from 'node:fs'
import { join, parse } from 'node:path'
import { AMOUNT_PATHS } from '../../analysis/columns.js'
import { InputError } from '../../ftdc/input-error.js'
import { createFileWriter } from '../../ftdc/storage/file-writer.js'
import type { Writer } from '../../ftdc/writer.js'
import { CellReader } from './cells.js'
import { openCsv } from './csv.js'
import { openJsonLines } from './json-lines.js'
import { nest, withDuplicates } from './nesting.js'
import type { DecimalMark } from './numbers.js'
import type { DateOrder } from './spelled-dates.js'
import { readText, type Table, type TextRow } from './table.js'

export interface ImportOptions {
  out: string
  name?: string
  overwrite?: boolean
  encoding?: string
  delimiter?: string
  decimal?: DecimalMark
  dateOrder?: DateOrder
  onWarning(message: string): void
}

const ROW_PATHS = new Set([
  'ts',
  'id',
  ...Object.values(AMOUNT_PATHS).flat(),
  'gauges.state',
  'gauges.workers',
  'gauges.failed',
])

/** Turns CSV or JSON lines into FTDC, and returns the number of samples. It writes nothing for a bad file. */
export async function importFile(file: string, options: ImportOptions): Promise<number> {
  const table = await openTable(file, options)
  const cells = new CellReader()
  const targets = new Set<string>()
  const each = async (visit: (row: TextRow, target: Target) => void): Promise<void> => {
    for await (const row of table.rows()) {
      const target = targetOf(row, file, options)
      withFile(file, () => visit(row, target))
    }
  }
  const sampleOf = ({ line, cells: texts }: TextRow): [string, unknown][] =>
    texts
      .map(([path, text]): [string, unknown] => [path, cells.read(path, text, line)])
      .filter(([, value]) => value !== undefined)

  await each((row, { path }) => {
    cells.observe(row)
    targets.add(path)
  })
  if (targets.size === 0) throw new InputError(`${file}: holds no sample`)
  withFile(file, () => cells.settle(options.decimal, options.dateOrder, table.pointed))
  const taken = options.overwrite ? undefined : [...targets].find((path) => existsSync(path))
  if (taken !== undefined) throw new InputError(`${taken} exists; choose another --out, or pass --overwrite`)
  await each((row) => void sampleOf(row))
  for (const column of cells.textColumns)
    options.onWarning(`${file}: column "${column}" is text, so it is stored but is no metric`)

  const started = new Set<string>()
  let current: { path: string; writer: Writer } | undefined
  let count = 0
  try {
    await each((row, { path, name }) => {
      const sample = sampleOf(row)
      if (sample.length === 0) return
      if (current?.path !== path) {
        current?.writer.close()
        // The text does not say which process its rows are from, nor whether they are running totals.
        const metadata = {
          perfrec: {
            imported: true,
            process: `import ${Math.random()}`,
            runtime: undefined,
            machine: undefined,
            git: undefined,
          },
        }
        current = {
          path,
          writer: createFileWriter(path, {
            name,
            metadata,
            ifExists: started.has(path) ? 'append' : 'replace',
          }),
        }
        started.add(path)
      }
      if (current.writer.info.name !== name) current.writer.setMetadata({ name })
      current.writer.add(nest(withDuplicates(sample)))
      count++
    })
  } finally {
    current?.writer.close()
  }
  return count
}

interface Target {
  path: string
  name: string
}

/** Where a row goes. The `benchmark` and `file` of an exported run are taken off it, and its paths are mended. */
function targetOf(row: TextRow, file: string, { out, name }: ImportOptions): Target {
  const lowered = row.cells.map(([path]) => path.trim().toLowerCase())
  if (lowered.some((path) => AMOUNT_PATHS.dur.includes(path)) || lowered[0] === 'ts') {
    for (const [i, path] of lowered.entries())
      if (ROW_PATHS.has(path) && !row.cells.some(([other]) => other === path)) row.cells[i][0] = path
  }
  if (lowered[0] !== 'benchmark' || lowered[1] !== 'file') return { path: out, name: name ?? parse(out).name }
  const [[, benchmark], [, relative]] = row.cells.splice(0, 2)
  const parts = relative.split(/[\\/]/)
  if (parts.includes('..'))
    throw new InputError(`${file}: line ${row.line} names the file "${relative}", which is outside ${out}`)
  return { path: join(out, ...parts).replace(/(\.ftdc)?$/i, '.ftdc'), name: name ?? benchmark }
}

async function openTable(file: string, { encoding, delimiter }: ImportOptions): Promise<Table> {
  for await (const text of readText(file, encoding)) {
    if (/^\s*(\{|\[\s*\{)/.test(text)) return openJsonLines(file, encoding)
    if (text.trim() !== '') return openCsv(file, encoding, delimiter)
  }
  throw new InputError(`${file}: the file is empty`)
}

function withFile(file: string, action: () => void): void {
  try {
    action()
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${file}: ${error.message}`, { cause: error }) : error
  }
}
