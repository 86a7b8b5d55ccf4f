// How workers tell the reporter what they stored. It is a file, since Vitest's own messages wait for a timer
// and are lost with a worker that dies.

import { appendFileSync, existsSync, readFileSync, rmSync } from 'node:fs'
import type { RunFinding } from '../../../analysis/findings/run.js'

export interface JournalEntry {
  /** A benchmark, or in Vitest 5 a group of them. */
  name: string
  /** The message of what it threw. */
  error?: string
  findings: RunFinding[]
}

export function addToJournal(entry: JournalEntry): void {
  const path = process.env.PERFREC_VITEST_JOURNAL
  if (path) appendFileSync(path, `${JSON.stringify(entry)}\n`, { mode: 0o600 })
}

/** Reads the journal and removes it. A last line that was cut short is left out. */
export function takeJournal(path: string): JournalEntry[] {
  if (!existsSync(path)) return []
  const lines = readFileSync(path, 'utf8').split('\n').slice(0, -1)
  rmSync(path)
  return lines.map((line) => JSON.parse(line) as JournalEntry)
}
