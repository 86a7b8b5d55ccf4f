import { parseRequest } from '../../config/requests.js'
import {
  parseCommand,
  parseCount,
  parseDuration,
  parseNodeOption,
  parseRate,
  parseServer,
  parseShard,
  repeated,
} from '../../config/values.js'
import { type Command, Option } from '../commander.js'
import { asFlag, formatOption, VERDICT_FORMATS, withGateOptions } from '../options.js'

const HELP = `
A file is a benchmark for tinybench, Vitest, mitata or benchmark.js, a script that uses perfrec's
recorders, or one that times itself and prints labels with times or rates. With no file, it runs the
*.bench.* files, or else the benchmarks that it finds in bench folders and in package.json's scripts.

With --against, this tree and the baseline take short turns on one core, so that both meet the same
noise, until every verdict is settled or the budget is spent. They are stored in DIR/base and DIR/head.
The baseline gets packages of its own where it needs other ones. Words after -- go to the scripts.
It exits with 1 where a benchmark is slower, failed or breaks a limit. Times are given as 500ms, 30s or 5m.

Examples:
  perfrec run bench/parse.ts
  perfrec run 'bench/*.ts' --against main...
  perfrec run bench/load.js --limit 'p99<50ms' --limit 'errors<1%'
  perfrec run bench --against npm:my-package@latest
  perfrec run --command 'python3 convert.py big.csv' --against main...
  perfrec run --server 'node server.js' --request /cart --request 'POST /orders' --against main...
  perfrec run bench --against v2.0.0 --build 'npm run build' --same-scripts --fail-on inconclusive
  perfrec run bench/load.js --node-option=--max-old-space-size=4096 -- --size 5`

export function addRun(program: Command): void {
  const command = program
    .command('run')
    .description('measure benchmarks or commands, alone or against a baseline')
    .usage('[options] [file...] [-- args...]')
    .argument('[file...]', 'JavaScript or TypeScript files, folders or globs')
    .option(
      '-a, --against <baseline>',
      'a git ref, REF... for the merge base, a folder, npm:NAME@VERSION or a tarball',
    )
    .option('--command <command>', 'a shell command to time as a benchmark; repeatable', asFlag(parseCommand))
    .option('--reported', 'judge the figures that a --command prints, and not its wall time')
    .option(
      '--prepare <command>',
      'a shell command to run, untimed, before each execution of a --command or start of a --server',
    )
    .option('--server <command>', 'a shell command that starts an HTTP server on $PORT', asFlag(parseServer))
    .option(
      '--request <request>',
      "one benchmark of the --server, as '[METHOD] PATH'; repeatable (default: /)",
      asFlag(parseRequest),
    )
    .option('--clients <n>', 'requests at once, each after the last answer (default: 4)', asFlag(parseCount))
    .option('--rate <n>', 'requests a second, whatever the answers do', asFlag(parseRate))
    .option('--list', "print the benchmarks' names, and measure nothing")
    .option('--rank', 'rank the tasks of each group, or the commands, as rivals')
    .option('--profile', "give each benchmark's top functions and a flame graph")
    .option('--setup <command>', 'a shell command that prepares the baseline, in place of the install')
    .option('--build <command>', 'a shell command that builds each side')
    .option('--copy <path>', 'an ignored file or folder that the baseline needs too; repeatable', repeated)
    .option('--same-scripts', "run the head's benchmark scripts on the baseline's code too")
    .option('--measure-all', 'measure in full also what ran the same code on both sides')
    .option('--isolate', "one task in each process, without the script's earlier tasks")
    .option('--cold', "no warm-up: judge each task's first calls, in fresh processes")
    .option('--whole', 'never run the sides at the same time; scripts get $PERFREC_SIDE in any case')
    .option(
      '--jobs <n>',
      'rounds at once, each on a core of its own (default: by the cores, with a baseline)',
      asFlag(parseCount),
    )
    .option('--node-option <flag>', 'a flag for Node in the scripts; repeatable', asFlag(parseNodeOption))
    .option('-o, --out <dir>', 'the folder to record into (default: a new one under runs)')
    .addOption(new Option('--append', 'add to the run that is in that folder').conflicts('overwrite'))
    .option('--overwrite', 'delete the recordings and profiles that are in that folder')
    .option(
      '--filter <pattern>',
      'only names or scripts with this text or regular expression; repeatable',
      repeated,
    )
    .option('--shard <i/n>', 'only the i-th of n parts of the benchmarks', asFlag(parseShard))
    .option(
      '-b, --budget <time>',
      'the time for all benchmarks together (default: 10s for each, or 20s with a baseline)',
      asFlag(parseDuration),
    )
    .option(
      '--processes <n>',
      'the most processes a benchmark and side (default: 10, or as needed)',
      asFlag(parseCount),
    )
    .option(
      '--warmup <time>',
      'how long each process warms up (default: until its speed is steady)',
      asFlag(parseDuration),
    )
    .option(
      '--timeout <time>',
      'how long a script may give no sign of life (default: 60s)',
      asFlag(parseDuration),
    )
    .option('--no-pin', 'do not put the two sides, and their garbage collection, on one core')
  withGateOptions(command)
    .addOption(formatOption(VERDICT_FORMATS))
    .addHelpText('after', HELP)
    .action(async (words: string[]) => {
      const { runSettings } = await import('../scripts.js')
      const { run } = await import('../actions/run.js')
      await run(runSettings(words, command), command.getOptionValue('format'))
    })
}
