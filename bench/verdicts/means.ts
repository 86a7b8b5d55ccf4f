// Holds the means of `perfrec run` against those of a long warm run of tinybench alone.
// The arguments are the number of repeats, and then groups or names of workloads.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Comparison, Summary } from '../../src/index.js'
import { workloadsNamed } from './catalog.js'
import { bundle, outputOf, ROOT, writeTree } from './trees.js'

const ALONE = `import { Bench } from 'tinybench'
import { task } from './task.mjs'
const [{ result }] = await new Bench({ warmupTime: 3000, time: 500 }).add('alone', task).run()
console.log(1e6 * result.latency.mean)
`
const RUN = [join(ROOT, 'dist/src/cli/main.js'), 'run', 'bench.mjs', '--processes', '3', '--format', 'json']

const [repeats = '3', ...names] = process.argv.slice(2)
const wanted = names.length > 0 ? names : ['development', 'held-out']
const scratch = mkdtempSync(join(tmpdir(), 'perfrec-means-'))
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }))

function node<Result>(cwd: string, ...args: string[]): Result {
  return JSON.parse(outputOf(process.execPath, cwd, args)) as Result
}

console.log('| workload | without a baseline | with one |\n| --- | --- | --- |')
for (const workload of workloadsNamed(wanted)) {
  const [base, head] = ['base', 'head'].map((side) => join(scratch, workload.name, side))
  for (const tree of [base, head]) writeTree(tree, workload, { library: bundle(workload), work: 1, rare: 0 })
  writeFileSync(join(head, 'alone.mjs'), ALONE)
  const means = Array.from({ length: Number(repeats) }, () => [
    node<number>(head, 'alone.mjs'),
    node<Summary>(head, ...RUN).benchmarks[0].latency?.mean ?? NaN,
    node<Comparison>(head, ...RUN, '--against', base, '--measure-all').benchmarks[0].head?.value ?? NaN,
  ])
  // The lowest of each, since these runs are not paired, and a shared machine has slow spells.
  const [alone, ...ours] = [0, 1, 2].map((column) => Math.min(...means.map((row) => row[column])))
  const cells = ours.map((mean) => (mean / alone).toFixed(2))
  console.log(`| ${workload.name} | ${cells.join(' | ')} |`)
}
