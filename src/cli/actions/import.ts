import { type ImportOptions, importFile } from '../../interchange/import/import.js'
import { warn } from '../output.js'

export type ImportFlags = Omit<ImportOptions, 'onWarning'>

export async function importSamples(file: string, flags: ImportFlags): Promise<void> {
  const count = await importFile(file, { ...flags, onWarning: warn })
  process.stderr.write(`perfrec: imported ${count} ${count === 1 ? 'sample' : 'samples'}\n`)
}
