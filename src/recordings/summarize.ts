import { type Summary, summarizeBenchmark } from '../analysis/summary/summary.js'
import { type ReadOptions, warnerOf } from '../ftdc/reader.js'
import { findingsOfRun } from '../report/wording/judgement.js'
import { loadRun } from './load.js'

export async function summarizeRun(paths: string[], options: ReadOptions): Promise<Summary> {
  const run = await loadRun(paths, options)
  const findings = findingsOfRun(run)
  for (const { message } of findings) warnerOf(options)(message)
  return { benchmarks: run.benchmarks.map(summarizeBenchmark), series: run.series, findings }
}
