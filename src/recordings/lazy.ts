import type { Summary } from '../analysis/summary/summary.js'
import type { Comparison } from '../analysis/verdicts/judgement.js'
import type { ReadOptions } from '../ftdc/reader.js'
import type { CompareOptions } from './compare.js'

// A program that only records should not wait for the statistics to load.

/** Summarizes files and run folders, as `perfrec summary --format json` does. */
export async function summarize(paths: string | string[], options: ReadOptions = {}): Promise<Summary> {
  return (await import('./summarize.js')).summarizeRun([paths].flat(), options)
}

/**
 * Compares two files or run folders, as `perfrec compare --format json` does.
 * @throws InputError where there is nothing to compare, so that this can never count as a pass.
 */
export async function compare(base: string, head: string, options: CompareOptions = {}): Promise<Comparison> {
  return (await (await import('./compare.js')).compareRuns(base, head, options)).comparison
}
