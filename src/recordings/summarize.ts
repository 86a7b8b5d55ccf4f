import { relevantFindings } from '../analysis/findings.js'
import { type Summary, summarizeBenchmark } from '../analysis/summary/summary.js'
import { taskWarnings } from '../analysis/verdicts/task-warnings.js'
import { type ReadOptions, warnerOf } from '../ftdc/reader.js'
import { loadRun } from './load.js'

export async function summarizeRun(paths: string[], options: ReadOptions): Promise<Summary> {
  const { benchmarks, series, findings } = await loadRun(paths, options)
  for (const { message } of relevantFindings(findings)) warnerOf(options)(message)
  for (const { name, replicates } of benchmarks)
    for (const warning of taskWarnings(name, replicates)) warnerOf(options)(warning)
  return { benchmarks: benchmarks.map(summarizeBenchmark), series }
}
