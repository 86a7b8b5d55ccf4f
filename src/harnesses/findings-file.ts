import { join } from 'node:path'
import type { Finding } from '../analysis/findings.js'
import { NOTE_KEY } from '../ftdc/metadata.js'
import { createFileWriter } from '../ftdc/storage/file-writer.js'
import type { FindingsNote } from '../points/notes.js'
import { fileStem } from './names.js'

export function storeFindings(folder: string, findings: Finding[]): void {
  if (findings.length === 0) return
  const file = createFileWriter(join(folder, `${fileStem('findings')}.ftdc`))
  const note: FindingsNote = { kind: 'findings', findings }
  file.setMetadata({ [NOTE_KEY]: note })
  file.close()
}
