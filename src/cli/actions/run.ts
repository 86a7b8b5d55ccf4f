import { existsSync } from 'node:fs'
import { constants } from 'node:os'
import { join } from 'node:path'
import { requireKnown } from '../../analysis/metrics.js'
import { compareBenchmarks, type RecordedSide, unusedPatterns } from '../../analysis/verdicts/comparison.js'
import { Gate } from '../../analysis/verdicts/gate.js'
import { InputError } from '../../ftdc/input-error.js'
import { requireCompared } from '../../recordings/compare.js'
import { summarize } from '../../recordings/lazy.js'
import { loadRun } from '../../recordings/load.js'
import { reserveDefaultFolder } from '../../recordings/output-folder.js'
import { withStoredCauses } from '../../recordings/profiles.js'
import { summaryBlocks } from '../../report/summary-view.js'
import { findScripts, isCode } from '../../runner/discovery/find-scripts.js'
import { runScripts } from '../../runner/run.js'
import { currentRuntime } from '../../runtime/identity.js'
import type { RunFlags } from '../commands/run.js'
import { gateOptions } from '../options.js'
import { publishJudgement, publishResult, warn } from '../output.js'
import { ProgressPrinter } from '../progress.js'

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

const NOTHING: RecordedSide = { benchmarks: [], findings: [] }

/** Parts the scripts from their arguments. A command may also have `--` before its scripts, and no arguments. */
export function splitWords(words: string[], argv: string[]): { files: string[]; args?: string[] } {
  if (!argv.includes('--')) return { files: words }
  const args = argv.slice(argv.indexOf('--') + 1)
  const files = words.slice(0, words.length - args.length)
  const areScripts = files.length === 0 && args.every((word) => findScripts(word, '.').some(isCode))
  return areScripts ? { files: args } : { files, args }
}

export async function run(files: string[], args: string[], flags: RunFlags): Promise<void> {
  if (currentRuntime().name === 'deno' && (files.length > 0 || !flags.command?.length))
    throw new InputError(
      '"perfrec run" cannot measure scripts on Deno; start it with Node, or give --command',
    )
  const { out = reserveDefaultFolder(), against, format } = flags
  if (format === 'junit' && against === undefined)
    throw new InputError('--format junit gives verdicts, so it needs --against')
  const { setup, copy, sameScripts, failOn } = flags
  for (const [name, value] of Object.entries({ setup, copy, 'same-scripts': sameScripts, 'fail-on': failOn }))
    if (value && against === undefined) warn(`--${name} has no effect without --against`)
  const gate = new Gate(gateOptions(flags))
  requireKnown(gate.metrics, [])
  const warned = new Set<string>()
  const warnOnce = (message: string): void => {
    if (!warned.has(message)) warn(message)
    warned.add(message)
  }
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
      commands: flags.command ?? [],
      args,
      nodeOptions: flags.nodeOption ?? [],
      copy: copy ?? [],
      sameScripts: sameScripts === true,
      out,
      gate,
      ifExists: flags.append ? 'append' : flags.overwrite ? 'overwrite' : 'error',
      filters: flags.filter ?? [],
      budgetMs: flags.budget,
      warmupMs: flags.warmup,
      timeoutMs: flags.timeout ?? 60_000,
      signal: interruption.signal,
      onNotice: (message, output) => printer.notice(message, output),
      onWarning: warnOnce,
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
    return against === undefined
      ? publishResult({ benchmarks: [], series: [] }, blocks, format)
      : publishJudgement(compareBenchmarks(NOTHING, NOTHING, gate), format, blocks)
  }
  printer.notice(
    `recorded in ${against === undefined ? out : `${join(out, 'base')} and ${join(out, 'head')}`}`,
  )
  if (against !== undefined) return showComparison(out, gate, flags)
  const summary = await summarize(out, { onWarning: warnOnce })
  if (summary.benchmarks.some(({ name, failed }) => failed && gate.fails(name, 'failed')))
    process.exitCode = 1
  await publishResult(summary, summaryBlocks(summary), format)
}

async function showComparison(out: string, gate: Gate, { format, shard, filter }: RunFlags): Promise<void> {
  const load = async (path: string): Promise<RecordedSide & { path: string }> => ({
    ...(existsSync(path) ? await loadRun([path], { onWarning: warn }) : NOTHING),
    path,
  })
  const sides = { base: await load(join(out, 'base')), head: await load(join(out, 'head')) }
  const judgement = await withStoredCauses(compareBenchmarks(sides.base, sides.head, gate), sides, warn)
  const { comparison } = judgement
  const { benchmarks, passed } = comparison
  const common = benchmarks.filter(({ base, head }) => base !== null && head !== null)
  const neverRan = common.every(
    ({ verdict, base, ratio }) => verdict !== 'failed' && base?.failed && ratio === null,
  )
  if (passed && common.length > 0 && neverRan) {
    const advice =
      comparison.warnings
        .map((warning) => / fails in the baseline; (.*)/s.exec(warning)?.[1])
        .find(Boolean) ?? 'if it has to be prepared, give the command with --build or --setup'
    throw new InputError(`nothing was compared, because the baseline does not run; ${advice}`)
  }
  if (shard === undefined && filter === undefined) unusedPatterns(judgement).forEach(warn)
  await publishJudgement(judgement, format)
  // One shard may well get only benchmarks that were added.
  if (passed && (shard === undefined || common.length > 0))
    requireCompared(judgement, 'all were added or removed')
}
