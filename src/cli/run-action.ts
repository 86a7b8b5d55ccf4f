import { existsSync } from 'node:fs'
import { constants } from 'node:os'
import { join } from 'node:path'
import { compareBenchmarks } from '../analysis/comparison.js'
import { Gate } from '../analysis/gate.js'
import type { Benchmark } from '../analysis/measurements.js'
import { InputError } from '../ftdc/input-error.js'
import { comparisonBlocks } from '../report/comparison-view.js'
import { summaryBlocks } from '../report/summary-view.js'
import { defaultFolder } from '../runner/output-folder.js'
import { runScripts } from '../runner/run.js'
import { requireCompared } from '../runs/compare.js'
import { summarize } from '../runs/lazy.js'
import { loadRun } from '../runs/load.js'
import { publishResult, warn } from './output.js'
import { ProgressPrinter } from './progress.js'
import type { RunFlags } from './run.js'

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

export async function run(files: string[], flags: RunFlags): Promise<void> {
  const { out = defaultFolder(), against, format } = flags
  if (format === 'junit' && against === undefined)
    throw new InputError('--format junit gives verdicts, so it needs --against')
  if (flags.setup !== undefined && against === undefined) warn('--setup has no effect without --against')
  const gate = new Gate({ ...flags.threshold, metric: flags.metric })
  const printer = new ProgressPrinter()
  const interruption = new AbortController()
  const interrupt = (name: (typeof SIGNALS)[number]): void => {
    process.exitCode = 128 + constants.signals[name]
    interruption.abort()
  }
  for (const name of SIGNALS) process.on(name, interrupt)
  let measured = false
  try {
    measured = await runScripts({
      ...flags,
      files,
      out,
      gate,
      ifExists: flags.append ? 'append' : flags.overwrite ? 'overwrite' : 'error',
      filters: flags.filter ?? [],
      budgetMs: flags.budget,
      warmupMs: flags.warmup,
      timeoutMs: flags.timeout ?? 60_000,
      signal: interruption.signal,
      onNotice: (message, output) => printer.notice(message, output),
      onProgress: (progress) => printer.update(progress),
    })
  } catch (error) {
    if (!interruption.signal.aborted) throw error
  } finally {
    for (const name of SIGNALS) process.off(name, interrupt)
  }
  if (interruption.signal.aborted)
    return printer.notice(`interrupted${existsSync(out) ? `; what was recorded is in ${out}` : ''}`)
  if (!measured) {
    const blocks = [{ kind: 'text', text: 'This shard has no benchmark.' } as const]
    return publishResult(
      against === undefined ? { benchmarks: [], series: [] } : compareBenchmarks([], [], gate),
      blocks,
      format,
    )
  }
  printer.notice(
    `recorded in ${against === undefined ? out : `${join(out, 'base')} and ${join(out, 'head')}`}`,
  )
  await (against === undefined ? showSummary(out, flags) : showComparison(out, gate, flags))
}

async function showSummary(out: string, { format }: RunFlags): Promise<void> {
  const summary = await summarize(out, { onWarning: warn })
  if (summary.benchmarks.some(({ failed }) => failed)) process.exitCode = 1
  await publishResult(summary, summaryBlocks(summary), format)
}

async function showComparison(out: string, gate: Gate, { format, shard }: RunFlags): Promise<void> {
  const load = async (side: string): Promise<Benchmark[]> =>
    existsSync(join(out, side)) ? (await loadRun([join(out, side)], { onWarning: warn })).benchmarks : []
  const [base, head] = [await load('base'), await load('head')]
  const comparison = compareBenchmarks(base, head, gate)
  const common = comparison.benchmarks.filter(
    (benchmark) => benchmark.base !== null && benchmark.head !== null,
  )
  if (
    comparison.passed &&
    common.length > 0 &&
    common.every(({ base: side, ratio }) => side?.failed && ratio === null)
  ) {
    throw new InputError(
      'nothing was compared, because the baseline does not run; if it needs building, pass --setup',
    )
  }
  if (!comparison.passed) process.exitCode = 1
  await publishResult(comparison, comparisonBlocks(comparison), format)
  // One shard may well get only benchmarks that were added.
  if (comparison.passed && (shard === undefined || common.length > 0))
    requireCompared(comparison, 'all were added or removed')
}
