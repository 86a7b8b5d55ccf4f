// Many benchmarks that a commit does not touch, ten to a file. The arguments are the numbers of benchmarks to try.
import { mkdtempSync } from 'node:fs'
import { join } from 'node:path'
import { against, printRow } from './cases.js'
import { SUITES } from './suites/catalog.js'
import { bundleOf, compareTrees, preamble, writeTree } from './suites/trees.js'
import { SCRATCH } from './workload.js'

const IN_FILE = 10
const TARGET_SECONDS = 0.5

/** A library for each suite, and scripts that take their tasks from the suites in turn. */
function filesFor(count: number): Record<string, string> {
  const files = Object.fromEntries(SUITES.map((suite) => [`${suite.library}.mjs`, bundleOf(suite)]))
  for (let file = 0; file < count / IN_FILE; file++) {
    const suite = SUITES[file % SUITES.length]
    const calls = Object.values(suite.operations)
    const adds = Array.from({ length: IN_FILE }, (_, i) => {
      const input = `inputs[${Math.floor(i / calls.length)}]`
      return `{ const { text, made } = ${input}; bench.add('${file}.${i}', () => ${calls[i % calls.length]}) }`
    })
    const lead = preamble(suite).replace('./lib.mjs', `./${suite.library}.mjs`)
    files[`${file}.bench.mjs`] = `${lead}const bench = new Bench()\n${adds.join('\n')}\nawait bench.run()\n`
  }
  return files
}

console.log('\nBenchmarks that a commit does not touch')
for (const count of process.argv.length > 2 ? process.argv.slice(2).map(Number) : [200]) {
  const [base, head] = [0, 1].map(() => writeTree(mkdtempSync(join(SCRATCH, 'tree-')), filesFor(count)))
  const { benchmarks, seconds, peakBytes } = await compareTrees(base, head, ['*.bench.mjs'])
  const same = benchmarks.filter(({ sameCode }) => sameCode).length
  const remark = `${same} same code, ${Math.round(peakBytes / 1e6)} MB in the runner`
  printRow(
    `${count} benchmarks`,
    `${seconds.toFixed(0)} s`,
    '',
    against(seconds, TARGET_SECONDS * count),
    remark,
  )
}
