import { type Summary, summarizeBenchmark } from '../analysis/summary.js'
import type { ReadOptions } from '../ftdc/reader.js'
import { loadRun } from './load.js'

export async function summarizeRun(paths: string[], options: ReadOptions): Promise<Summary> {
  const { benchmarks, series } = await loadRun(paths, options)
  return { benchmarks: benchmarks.map(summarizeBenchmark), series }
}
