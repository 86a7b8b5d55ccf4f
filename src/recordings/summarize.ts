import { assessRankings } from '../analysis/rankings/rank.js'
import { type Summary, summarizeBenchmark } from '../analysis/summary/summary.js'
import { type ReadOptions, warnerOf } from '../ftdc/reader.js'
import { wordFinding } from '../report/wording/comparison-findings.js'
import { findingsOfRun } from '../report/wording/judgement.js'
import { loadRun } from './load.js'
import { withTopFunctions } from './profiles.js'
import type { Run } from './run-builder.js'

export async function summarizeRun(paths: string[], options: ReadOptions): Promise<Summary> {
  const summary = summaryOf(await loadRun(paths, options))
  for (const { message } of summary.findings) warnerOf(options)(message)
  return { ...summary, benchmarks: await withTopFunctions(summary.benchmarks, paths, warnerOf(options)) }
}

export function summaryOf(run: Run): Summary {
  const { benchmarks, series, records } = run
  const assessments = assessRankings(benchmarks)
  const spent = { records, shortfall: 1, benchmarks: benchmarks.length }
  const ofRankings = assessments.flatMap(({ ranking: { group }, rounds, unsettled: names }) =>
    names.length > 0 ? wordFinding({ code: 'unsettled-tie', group, names, rounds }, spent) : [],
  )
  return {
    benchmarks: benchmarks.map(summarizeBenchmark),
    series,
    rankings: assessments.map(({ ranking }) => ranking),
    findings: [...findingsOfRun(run), ...ofRankings],
  }
}
