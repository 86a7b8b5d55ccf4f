#!/usr/bin/env node
import { createRequire } from 'node:module'
import { codeOf, messageOf } from '../runtime/errors.js'
import { printable } from '../text/printable.js'
import { Command, CommanderError } from './commander.js'
import { addCompare } from './commands/compare.js'
import { addExport } from './commands/export.js'
import { addHistory } from './commands/history.js'
import { addImport } from './commands/import.js'
import { addReport } from './commands/report.js'
import { addRun } from './commands/run.js'
import { addSummary } from './commands/summary.js'

const HELP = `
Results go to stdout, and warnings to stderr. Exit codes:
  0  fine
  1  a regression, a broken limit, or a benchmark that failed
  2  wrong use, input that cannot be read, or a limit that cannot be checked`

function fail(message: string): void {
  process.stderr.write(`perfrec: ${printable(message)}\n`)
  process.exitCode = 2
}

process.stdout.on('error', (error) => {
  // A reader that has had enough, such as `head`, is no failure and changes no verdict.
  if (codeOf(error) !== 'EPIPE') fail(`cannot write the output: ${messageOf(error)}`)
  process.exit()
})
process.stderr.on('error', () => {})

const { version } = createRequire(import.meta.url)('perfrec/package.json') as { version: string }
const program = new Command('perfrec')
  .description('Run performance tests, and summarize, compare and export their recordings.')
  .version(version)
  .addHelpText('after', HELP)
  .configureOutput({
    outputError: (text) =>
      fail(
        text
          .trim()
          .replace(/^error: /, '')
          .replace('\n(', ' ('),
      ),
  })
  .exitOverride()
for (const add of [addRun, addSummary, addCompare, addReport, addHistory, addExport, addImport]) add(program)

try {
  await program.parseAsync()
} catch (error) {
  if (!(error instanceof CommanderError)) fail(messageOf(error))
  else if (error.exitCode !== 0) process.exitCode = 2
}
