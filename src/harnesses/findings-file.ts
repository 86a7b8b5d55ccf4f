import { join } from 'node:path'
import type { RunFinding } from '../analysis/findings/run.js'
import { NOTE_KEY } from '../ftdc/metadata.js'
import { createFileWriter } from '../ftdc/storage/file-writer.js'
import type { DifferenceNote, FindingsNote, RunNote, SameCodeNote, ScriptNote } from '../points/notes.js'
import { wordRunFinding } from '../report/wording/run-findings.js'
import { fileStem } from './names.js'

export function findingsNote(findings: RunFinding[]): FindingsNote {
  return { kind: 'findings', findings: findings.map(wordRunFinding) }
}

export function storeFindings(folder: string, findings: RunFinding[]): void {
  if (findings.length > 0) storeNotes(folder, 'findings', [findingsNote(findings)])
}

/** Stores a note that is about a run, and no one recording, in a file of its own. */
export function storeNote(folder: string, note: SameCodeNote | DifferenceNote | RunNote | ScriptNote): void {
  // Without a note that it knows, a reader would take the file for a benchmark that never iterated.
  storeNotes(folder, note.kind, [findingsNote([]), note])
}

function storeNotes(folder: string, stem: string, notes: object[]): void {
  const file = createFileWriter(join(folder, `${fileStem(stem)}.ftdc`))
  for (const note of notes) file.setMetadata({ [NOTE_KEY]: note })
  file.close()
}
