import { mkdirSync, renameSync, rmSync } from 'node:fs'
import { dirname } from 'node:path'
import { InputError } from '../../runtime/input-error.js'
import { missingPeer } from '../../runtime/optional.js'
import type { ExportColumn, Selection } from './selection.js'

type Storage = 'text' | 'bool' | 'date' | 'double' | 'int64'

/** A row group holds about this many values, which bounds the memory. */
const GROUP_VALUES = 1_000_000

const TYPES = {
  text: { type: 'BYTE_ARRAY', converted_type: 'UTF8' },
  bool: { type: 'BOOLEAN' },
  date: { type: 'INT64', converted_type: 'TIMESTAMP_MILLIS' },
  double: { type: 'DOUBLE' },
  int64: { type: 'INT64' },
} as const

/** Writes one row a sample, with a column for each metric of any schema. */
export async function exportParquet(selection: Selection, out: string): Promise<void> {
  const { ParquetWriter, fileWriter } = await import('hyparquet-writer').catch((error: unknown) => {
    throw missingPeer('hyparquet-writer', 'writing Parquet', error)
  })
  if (!selection.repeatable)
    throw new InputError(`${selection.path}: Parquet needs a file, since it is read twice`)
  const storages = new Map<string, Storage>()
  for await (const { columns } of selection.slices()) {
    for (const column of columns)
      storages.set(column.name, widen(storages.get(column.name), storageOf(column)))
  }
  const fields = [...storages].map(([name, storage]) => ({
    name,
    ...TYPES[storage],
    repetition_type: 'OPTIONAL' as const,
  }))
  const groupRows = Math.ceil(GROUP_VALUES / Math.max(10, fields.length))
  const partial = `${out}.${process.pid}.partial`
  mkdirSync(dirname(out), { recursive: true })
  try {
    const writer = new ParquetWriter({
      writer: fileWriter(partial),
      schema: [{ name: 'root', num_children: fields.length }, ...fields],
    })
    const columnData = fields.map(({ name }) => ({ name, data: [] as unknown[] }))
    const flush = async (): Promise<void> => {
      if (!columnData[0]?.data.length) return
      await writer.write({ columnData, rowGroupSize: columnData[0].data.length })
      for (const column of columnData) column.data = []
    }
    for await (const { columns, samples } of selection.slices()) {
      const byName = new Map(columns.map((column) => [column.name, column]))
      for (const { name, data } of columnData) {
        const values = byName.get(name)?.values()
        const storage = storages.get(name)
        for (const sample of samples)
          data.push(values === undefined ? null : convert(values[sample], storage))
      }
      if (columnData[0].data.length >= groupRows) await flush()
    }
    await flush()
    await writer.finish()
    renameSync(partial, out)
  } catch (error) {
    if (!(error instanceof TypeError)) throw error
    // It is a peer of any version, so that it never stops an install, and it does not tell which it is.
    const advice = 'it must be 0.13 or later: "npm install --save-dev hyparquet-writer@latest"'
    throw new Error(`hyparquet-writer failed with "${error.message}"; ${advice}`, { cause: error })
  } finally {
    rmSync(partial, { force: true })
  }
}

function storageOf({ type }: ExportColumn): Storage {
  return type === 'text' || type === 'bool' || type === 'date' || type === 'double' ? type : 'int64'
}

/** The type for a path whose type changes from chunk to chunk. */
function widen(before: Storage | undefined, now: Storage): Storage {
  if (before === undefined || before === now) return now
  return (['text', 'double'] as const).find((storage) => storage === before || storage === now) ?? 'int64'
}

function convert(value: number | bigint | string, storage: Storage | undefined): unknown {
  if (storage === 'text') return String(value)
  if (storage === 'bool') return value !== 0
  return storage === 'double' ? Number(value) : BigInt(value)
}
