import { type Command, InvalidArgumentError, Option } from './commander.js'
import {
  type Format,
  formatOption,
  type GateFlags,
  parseCount,
  parseDuration,
  repeated,
  VERDICT_FORMATS,
  withGateOptions,
} from './options.js'

const HELP = `
A script imports Bench from tinybench, adds tasks, and calls run() or runSync(). Each task is measured
in fresh processes. A script that uses recorders itself writes into the folder named by PERFREC_OUT.

With --against, this tree and the baseline take short turns on one core, so that both meet the same
noise, until every verdict is settled or the budget is spent. They are stored in DIR/base and DIR/head.
It exits with 1 where a benchmark is slower or failed. Times are given as 500ms, 30s or 5m.

Examples:
  perfrec run bench/parse.ts
  perfrec run 'bench/*.ts' --against main
  perfrec run bench --against v2.0.0 --setup 'npm ci && npm run build' --shard 1/4 --out runs/pr`

export interface RunFlags extends GateFlags {
  format: Format
  out?: string
  append?: boolean
  overwrite?: boolean
  against?: string
  setup?: string
  budget?: number
  processes?: number
  warmup?: number
  timeout?: number
  filter?: string[]
  shard?: { index: number; count: number }
  pin: boolean
}

export function addRun(program: Command): void {
  const command = program
    .command('run')
    .description('measure tinybench scripts, alone or against a baseline')
    .argument('[file...]', 'JavaScript or TypeScript files, folders or globs')
    .option('-a, --against <ref|dir>', 'the git ref or folder to compare with')
    .option('--setup <command>', 'a shell command that installs and builds in the baseline')
    .option('-o, --out <dir>', 'the folder to record into (default: a new one under runs)')
    .addOption(new Option('--append', 'add to the run that is in that folder').conflicts('overwrite'))
    .option('--overwrite', 'delete the .ftdc files that are in that folder')
    .option(
      '--filter <pattern>',
      'only names or scripts with this text or regular expression; repeatable',
      repeated,
    )
    .option('--shard <i/n>', 'only the i-th of n parts of the benchmarks', parseShard)
    .option(
      '-b, --budget <time>',
      'the time for all benchmarks together (default: 10s for each, or 20s in lockstep)',
      parseDuration,
    )
    .option(
      '--processes <n>',
      'the most processes a benchmark and side (default: 10, or as needed)',
      parseCount,
    )
    .option(
      '--warmup <time>',
      'how long each process warms up (default: until its speed is steady)',
      parseDuration,
    )
    .option('--timeout <time>', 'how long a script may give no sign of life (default: 60s)', parseDuration)
    .option('--no-pin', 'do not put the two sides, and their garbage collection, on one core')
  withGateOptions(command)
    .addOption(formatOption(VERDICT_FORMATS))
    .addHelpText('after', HELP)
    .action(async (files: string[]) => {
      const configured = (await import('./config.js')).applyConfig(command)
      if (files.length + configured.length === 0)
        command.error('name a script to run, or set "files" in perfrec.config.json')
      await (await import('./run-action.js')).run(
        files.length > 0 ? files : configured,
        command.opts<RunFlags>(),
      )
    })
}

function parseShard(text: string): RunFlags['shard'] {
  const [, index, count] = /^(\d+)\/(\d+)$/.exec(text)?.map(Number) ?? []
  if (index >= 1 && index <= count) return { index, count }
  throw new InvalidArgumentError('Give a part such as 2/4, counted from 1.')
}
