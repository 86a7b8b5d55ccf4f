import type { ReadOptions } from '../../ftdc/reader.js'
import type { Command } from '../commander.js'
import { dialectOption, FORMATS, type Format, formatOption, strictOption } from '../options.js'

const HELP = `
For each benchmark it gives the totals, latency percentiles, throughput and MongoDB's rollups.
For a server's file or folder it gives the time span and the metrics.
It also reads Go's benchmark text and go test -json, Vitest's and hyperfine's JSON, and HdrHistogram logs.
Several such files are replicates.
It exits with 1 where a benchmark failed.

Examples:
  perfrec summary runs/head
  perfrec summary runs/head/parse.ftdc --format json
  perfrec summary /var/lib/mongodb/diagnostic.data`

export function addSummary(program: Command): void {
  program
    .command('summary')
    .description('show what some recordings hold')
    .argument('<path...>', 'files, folders of them, or quoted globs')
    .addOption(formatOption(FORMATS))
    .addOption(dialectOption())
    .addOption(strictOption())
    .addHelpText('after', HELP)
    .action(async (paths: string[], { format, ...reading }: { format: Format } & ReadOptions) => {
      const { printResult, warn } = await import('../output.js')
      const { summarize } = await import('../../recordings/lazy.js')
      const { summaryBlocks } = await import('../../report/summary-view.js')
      const summary = await summarize(paths, { ...reading, onWarning: warn })
      if (summary.benchmarks.some(({ failed }) => failed)) process.exitCode = 1
      await printResult(summary, summaryBlocks(summary), format)
    })
}
