// A pull request's run: 40 benchmarks over real libraries, of which an edit slows 2. Arguments go to `perfrec run`.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { text } from 'node:stream/consumers'
import { isDecided } from '../src/analysis/verdicts/comparison.js'
import type { Comparison } from '../src/index.js'
import { formatChange } from '../src/text/units.js'
import { against, printRow } from './cases.js'
import { benchmarkName, EDITS, SCRIPTS } from './suite/catalog.js'
import { slowDown, writeProject } from './suite/project.js'
import { ROOT } from './verdicts/trees.js'
import { SCRATCH } from './workload.js'

const COUNT: number = SCRIPTS.flatMap(({ tasks }) => Object.keys(tasks)).length
const SLOWDOWN = 0.25

interface Run extends Comparison {
  seconds: number
  /** For each benchmark, the seconds since the one before it ended, or since the first line of progress. */
  gaps: number[]
}

const [base, edited, unedited] = ['base', 'edited', 'unedited'].map((name) => join(SCRATCH, name))
const [scripts] = [base, edited, unedited].map(writeProject)
for (const edit of EDITS) slowDown(edited, edit, SLOWDOWN)

async function run(head: string): Promise<Run> {
  const args = ['run', ...scripts, '--against', base, '--format', 'json', ...process.argv.slice(2)]
  const start = performance.now()
  const child = spawn(process.execPath, [join(ROOT, 'dist/src/cli/main.js'), ...args], { cwd: head })
  const log: string[] = []
  const arrivals: number[] = []
  createInterface(child.stderr).on('line', (line) => {
    log.push(line)
    const isProgress = /^\[\d+\/\d+\] /.test(line)
    if (isProgress && (arrivals.length === 0 || / after \d+ round/.test(line)))
      arrivals.push(performance.now())
  })
  const [output, [status]] = await Promise.all([text(child.stdout), once(child, 'close')])
  // Exit code 1 is a verdict, and no failure.
  if (output === '' || (status !== 0 && status !== 1)) throw new Error(log.join('\n'))
  const gaps = arrivals.slice(1).map((time, i) => (time - arrivals[i]) / 1000)
  return { ...(JSON.parse(output) as Comparison), seconds: (performance.now() - start) / 1000, gaps }
}

function expected(isMet: boolean): string {
  return isMet ? 'as expected' : 'WRONG'
}

function printCount(name: string, count: number, wanted: number): void {
  printRow(name, `${count} of ${wanted}`, '', expected(count === wanted))
}

function printSeconds(name: string, seconds: number, target: number, remark = ''): void {
  printRow(name, `${seconds.toFixed(seconds < 10 ? 2 : 1)} s`, '', against(seconds, target), remark)
}

const { benchmarks, warnings, seconds } = await run(edited)
console.log(`\n${COUNT} benchmarks of ${SCRIPTS.length} libraries, with an edit that slows ${EDITS.length}`)
printSeconds('the whole run', seconds, 90)
printCount('decided', benchmarks.filter(isDecided).length, COUNT)
printCount('same code', benchmarks.filter(({ sameCode }) => sameCode).length, COUNT - EDITS.length)
for (const { name, verdict } of benchmarks.filter(({ sameCode }) => !sameCode))
  if (!EDITS.some(({ library, task }) => benchmarkName(library, task) === name))
    printRow(name, verdict, '', 'measured in full')
for (const edit of EDITS) {
  const name = benchmarkName(edit.library, edit.task)
  const {
    verdict = 'missing',
    ratio = null,
    causes = [],
  } = benchmarks.find((each) => each.name === name) ?? {}
  // V8 names a function that is assigned to a property with its object, as in `pp.readRegexp`.
  const first = causes.at(0)?.function ?? 'none'
  printRow(name, verdict, formatChange(ratio), expected(verdict === 'slower'))
  printRow('  its first cause', first, '', expected(first.split('.').at(-1) === edit.function))
}
for (const warning of warnings) console.log(`  warning: ${warning}`)

// Without slower benchmarks, whose rounds would fall between the others'.
const same = await run(unedited)
console.log('\nThe same benchmarks with no edit')
printCount('same code', same.benchmarks.filter(({ sameCode }) => sameCode).length, COUNT)
printSeconds('a benchmark, on average', same.seconds / COUNT, 1.5, 'with its share of the start-up')
printSeconds(
  'the longest',
  same.gaps.length === 0 ? NaN : Math.max(...same.gaps),
  1.5,
  'between lines of progress',
)
