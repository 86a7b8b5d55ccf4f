import { join } from 'node:path'
import type { Finding } from '../analysis/findings.js'
import { NOTE_KEY } from '../ftdc/metadata.js'
import { createFileWriter } from '../ftdc/storage/file-writer.js'
import type { FindingsNote, SameCodeNote } from '../points/notes.js'
import { fileStem } from './names.js'

export function storeFindings(folder: string, findings: Finding[]): void {
  if (findings.length > 0) storeNote(folder, { kind: 'findings', findings })
}

/** Stores what is about a run, and no one recording, in a file of its own. */
export function storeNote(folder: string, note: FindingsNote | SameCodeNote): void {
  const file = createFileWriter(join(folder, `${fileStem(note.kind)}.ftdc`))
  file.setMetadata({ [NOTE_KEY]: note })
  file.close()
}
