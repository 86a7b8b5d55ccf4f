import type { Command } from 'commander'
import type { Dialect } from '../ftdc/dialect.js'
import { dialectOption, formatOption, parseTime, repeated } from './options.js'
import { print, warn } from './output.js'

const HELP = `
It prints one row a sample and one column a metric, as stored: a benchmark's counters and timers
are running totals. Integers are exact. Times without an offset are UTC.

Examples:
  perfrec export runs/head/parse.ftdc > parse.csv
  perfrec export runs/head --format jsonl --metric timers.dur
  perfrec export diagnostic.data --metric 'serverStatus.op*' --from 2026-01-31T12:00 --to 2026-01-31T13:00`

interface Flags {
  format: 'csv' | 'jsonl'
  metric?: string[]
  from?: number
  to?: number
  dialect?: Dialect
}

export function addExport(program: Command): void {
  program
    .command('export')
    .description('print the samples of any FTDC file')
    .argument('<path>', 'an FTDC file, or a folder of them')
    .addOption(formatOption(['csv', 'jsonl']))
    .option('-m, --metric <path>', 'keep this metric and those below it; * is any text; repeatable', repeated)
    .option('--from <time>', 'keep samples at or after this time', parseTime)
    .option('--to <time>', 'keep samples at or before this time', parseTime)
    .addOption(dialectOption())
    .addHelpText('after', HELP)
    .action(async (path: string, { format, metric, from, to, dialect }: Flags, command: Command) => {
      if (from !== undefined && to !== undefined && from > to) command.error('--from is later than --to')
      const { Selection } = await import('../runs/selection.js')
      const { exportCsv, exportJsonLines } = await import('../runs/export-text.js')
      const selection = await Selection.of(path, { metrics: metric, from, to, dialect, onWarning: warn })
      for await (const text of format === 'csv' ? exportCsv(selection) : exportJsonLines(selection))
        await print(text)
    })
}
