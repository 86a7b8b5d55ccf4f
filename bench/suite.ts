// A pull request's run: 40 benchmarks over real libraries, of which an edit slows 2. Arguments go to `perfrec run`.
import { join } from 'node:path'
import { isDecided } from '../src/analysis/verdicts/comparison.js'
import { formatChange } from '../src/text/units.js'
import { against, printRow } from './cases.js'
import { benchmarkName, EDITS, SCRIPTS } from './suite/catalog.js'
import { slowDown, writeProject } from './suite/project.js'
import { compareTrees } from './suites/trees.js'
import { SCRATCH } from './workload.js'

const COUNT: number = SCRIPTS.flatMap(({ tasks }) => Object.keys(tasks)).length
const SLOWDOWN = 0.25

const [base, edited] = ['base', 'edited'].map((name) => join(SCRATCH, name))
const [scripts] = [base, edited].map(writeProject)
for (const edit of EDITS) slowDown(edited, edit, SLOWDOWN)

function expected(isMet: boolean): string {
  return isMet ? 'as expected' : 'WRONG'
}

function printCount(name: string, count: number, wanted: number): void {
  printRow(name, `${count} of ${wanted}`, '', expected(count === wanted))
}

const { benchmarks, warnings, seconds } = await compareTrees(base, edited, [
  ...scripts,
  ...process.argv.slice(2),
])
console.log(`\n${COUNT} benchmarks of ${SCRIPTS.length} libraries, with an edit that slows ${EDITS.length}`)
printRow('the whole run', `${seconds.toFixed(1)} s`, '', against(seconds, 45))
printCount('decided', benchmarks.filter(isDecided).length, COUNT)
printRow('same code', String(benchmarks.filter(({ sameCode }) => sameCode).length), '', '')
for (const { name, verdict, difference } of benchmarks.filter(({ sameCode }) => !sameCode))
  if (!EDITS.some(({ library, task }) => benchmarkName(library, task) === name))
    printRow(name, verdict, '', difference ?? '')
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
