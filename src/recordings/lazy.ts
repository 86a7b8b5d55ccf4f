import type { Summary } from '../analysis/summary/summary.js'
import type { Comparison } from '../analysis/verdicts/judgement.js'
import type { CompareOptions } from './compare.js'
import type { SummaryOptions } from './summarize.js'

// A program that only records should not wait for the statistics to load.

/**
 * Summarizes files and run folders, as `perfrec summary --format json` does.
 * @throws InputError where a limit cannot be checked, so that this can never count as a pass.
 */
export async function summarize(paths: string | string[], options: SummaryOptions = {}): Promise<Summary> {
  const { summary, refusal } = await (await import('./summarize.js')).summarizeRun([paths].flat(), options)
  if (refusal !== undefined) throw refusal
  return summary
}

/**
 * Compares two files or run folders, as `perfrec compare --format json` does.
 * @throws InputError where there is nothing to compare or a limit cannot be checked, so that this
 * can never count as a pass.
 */
export async function compare(base: string, head: string, options: CompareOptions = {}): Promise<Comparison> {
  const { comparison, refusal } = await (await import('./compare.js')).compareRuns(base, head, options)
  if (refusal !== undefined) throw refusal
  return comparison
}
