import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { requireKnown } from '../../analysis/metrics.js'
import {
  type BenchmarkComparison,
  compareBenchmarks,
  type RecordedSide,
  unusedPatterns,
} from '../../analysis/verdicts/comparison.js'
import { Gate } from '../../analysis/verdicts/gate.js'
import { requireCompared } from '../../recordings/compare.js'
import { loadRun } from '../../recordings/load.js'
import { reserveDefaultFolder } from '../../recordings/output-folder.js'
import { withStoredCauses } from '../../recordings/profiles.js'
import { summarizeRun } from '../../recordings/summarize.js'
import { summaryBlocks } from '../../report/summary-view.js'
import { runScripts } from '../../runner/run.js'
import { currentRuntime } from '../../runtime/identity.js'
import { InputError } from '../../runtime/input-error.js'
import { interruptible } from '../interruption.js'
import { type Format, type GateFlags, gateOptions } from '../options.js'
import { publishJudgement, publishResult, warn } from '../output.js'
import { ProgressPrinter } from '../progress.js'
import type { Scripts } from '../scripts.js'

export interface RunFlags extends GateFlags {
  format: Format
  out?: string
  append?: boolean
  overwrite?: boolean
  against?: string
  setup?: string
  build?: string
  copy?: string[]
  sameScripts?: boolean
  measureAll?: boolean
  nodeOption?: string[]
  budget?: number
  processes?: number
  warmup?: number
  timeout?: number
  filter?: string[]
  shard?: { index: number; count: number }
  pin: boolean
}

const NOTHING: RecordedSide = { benchmarks: [], findings: [] }

export async function run(scripts: Scripts, flags: RunFlags): Promise<void> {
  checkUsage(scripts, flags)
  const { out = reserveDefaultFolder(), against, format } = flags
  const gate = new Gate(gateOptions(flags))
  requireKnown(gate.metrics, [])
  const warned = new Set<string>()
  const warnOnce = (message: string): void => {
    if (!warned.has(message)) warn(message)
    warned.add(message)
  }
  const printer = new ProgressPrinter()
  const measured = await interruptible((signal) =>
    runScripts({
      ...flags,
      ...scripts,
      nodeOptions: flags.nodeOption ?? [],
      copy: flags.copy ?? [],
      sameScripts: flags.sameScripts === true,
      out,
      gate,
      ifExists: flags.append ? 'append' : flags.overwrite ? 'overwrite' : 'error',
      filters: flags.filter ?? [],
      budgetMs: flags.budget,
      warmupMs: flags.warmup,
      timeoutMs: flags.timeout ?? 60_000,
      signal,
      onNotice: (message, output) => printer.notice(message, output),
      onWarning: warnOnce,
      onProgress: (progress) => printer.update(progress),
    }),
  )
  if (measured === undefined)
    return printer.notice(`interrupted${existsSync(out) ? `; what was recorded is in ${out}` : ''}`)
  if (!measured) return showEmptyShard(gate, flags)
  if (against !== undefined) {
    printer.notice(`recorded in ${join(out, 'base')} and ${join(out, 'head')}`)
    return showComparison(out, gate, flags)
  }
  printer.notice(`recorded in ${out}`)
  const summary = await summarizeRun([out], { onWarning: warnOnce })
  if (summary.benchmarks.some(({ name, failed }) => failed && gate.fails(name, 'failed')))
    process.exitCode = 1
  await publishResult(summary, summaryBlocks(summary), format)
}

function checkUsage({ files, commands }: Scripts, flags: RunFlags): void {
  if (currentRuntime().name === 'deno' && (files.length > 0 || commands.length === 0))
    throw new InputError(
      '"perfrec run" cannot measure scripts on Deno; start it with Node, or give --command',
    )
  const { against, format, setup, copy, sameScripts, failOn } = flags
  if (against !== undefined) return
  if (format === 'junit') throw new InputError('--format junit gives verdicts, so it needs --against')
  for (const [name, value] of Object.entries({ setup, copy, 'same-scripts': sameScripts, 'fail-on': failOn }))
    if (value) warn(`--${name} has no effect without --against`)
}

function showEmptyShard(gate: Gate, { against, format }: RunFlags): Promise<void> {
  const blocks = [{ kind: 'text', text: 'This shard has no benchmark.' } as const]
  return against === undefined
    ? publishResult({ benchmarks: [], series: [] }, blocks, format)
    : publishJudgement(compareBenchmarks(NOTHING, NOTHING, gate), format, blocks)
}

async function showComparison(out: string, gate: Gate, { format, shard, filter }: RunFlags): Promise<void> {
  const load = async (path: string): Promise<RecordedSide & { path: string }> => ({
    ...(existsSync(path) ? await loadRun([path], { onWarning: warn }) : NOTHING),
    path,
  })
  const sides = { base: await load(join(out, 'base')), head: await load(join(out, 'head')) }
  const judgement = await withStoredCauses(compareBenchmarks(sides.base, sides.head, gate), sides, warn)
  const { benchmarks, passed, warnings } = judgement.comparison
  const common = benchmarks.filter(({ base, head }) => base !== null && head !== null)
  if (passed) requireBaselineRan(common, warnings)
  if (shard === undefined && filter === undefined) unusedPatterns(judgement).forEach(warn)
  await publishJudgement(judgement, format)
  // One shard may well get only benchmarks that were added.
  if (passed && (shard === undefined || common.length > 0))
    requireCompared(judgement, 'all were added or removed')
}

function requireBaselineRan(common: BenchmarkComparison[], warnings: string[]): void {
  const neverRan = common.every(
    ({ verdict, base, ratio }) => verdict !== 'failed' && base?.failed && ratio === null,
  )
  if (common.length === 0 || !neverRan) return
  const advice =
    warnings.map((warning) => / fails in the baseline; (.*)/s.exec(warning)?.[1]).find(Boolean) ??
    'if it has to be prepared, give the command with --build or --setup'
  throw new InputError(`nothing was compared, because the baseline does not run; ${advice}`)
}
