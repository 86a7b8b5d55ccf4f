import { type Summary, summarizeBenchmark } from '../analysis/summary.js'
import type { ReadOptions } from '../ftdc/reader.js'
import { loadRun } from './load.js'

/** Summarizes files and run folders, as `perfrec summary --format json` does. */
export async function summarize(paths: string | string[], options: ReadOptions = {}): Promise<Summary> {
  const { benchmarks, series } = await loadRun([paths].flat(), options)
  return { benchmarks: benchmarks.map(summarizeBenchmark), series }
}
