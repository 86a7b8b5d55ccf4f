import type { ReadOptions } from '../../ftdc/reader.js'
import { summarizeRun } from '../../recordings/summarize.js'
import { summaryBlocks } from '../../report/summary-view.js'
import type { Format } from '../options.js'
import { printResult, warn } from '../output.js'

export interface SummaryFlags extends Pick<ReadOptions, 'dialect' | 'strict'> {
  format: Format
}

export async function showSummary(paths: string[], { format, ...reading }: SummaryFlags): Promise<void> {
  const summary = await summarizeRun(paths, { ...reading, onWarning: warn })
  if (summary.benchmarks.some(({ failed }) => failed)) process.exitCode = 1
  await printResult(summary, summaryBlocks(summary), format)
}
