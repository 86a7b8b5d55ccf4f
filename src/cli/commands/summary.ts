import type { SummaryFlags } from '../actions/summary.js'
import type { Command } from '../commander.js'
import { dialectOption, FORMATS, formatOption, strictOption } from '../options.js'

const HELP = `
For each benchmark it gives the mean, percentiles and throughput, and the totals that say more.
The JSON has every figure, and MongoDB's rollups.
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
    .action(async (paths: string[], flags: SummaryFlags) => {
      const { showSummary } = await import('../actions/summary.js')
      await showSummary(paths, flags)
    })
}
