import type { Order } from '../../recordings/history.js'
import type { Command } from '../commander.js'
import { FORMATS, type Format, formatOption, metricOption, orderOption } from '../options.js'

const HELP = `
Each folder is one run; a single folder stands for the runs inside it. It finds the runs at which a
benchmark moved to a new level, also by less than a comparison's threshold, and points out latest
runs that lie far off the level. For charts, use "perfrec report --history".

Examples:
  perfrec history runs
  perfrec history runs/2026-* --metric p99 --order time --format json`

export function addHistory(program: Command): void {
  program
    .command('history')
    .description('show trends over many runs, and find where they shifted')
    .argument('<dir...>', 'the runs')
    .addOption(orderOption())
    .addOption(metricOption())
    .addOption(formatOption(FORMATS))
    .addHelpText('after', HELP)
    .action(
      async (
        paths: string[],
        { order, metric, format }: { order?: Order; metric?: string[]; format: Format },
      ) => {
        const { printResult, warn } = await import('../output.js')
        const { Gate } = await import('../../analysis/verdicts/gate.js')
        const { loadHistory } = await import('../../recordings/history.js')
        const { historyBlocks } = await import('../../report/history-view.js')
        const { metrics, ...history } = await loadHistory(paths, new Gate({ metric }), order, {
          onWarning: warn,
        })
        await printResult(history, historyBlocks(history, metrics), format)
      },
    )
}
