// Holds the means of `perfrec run` against those of a long warm run of tinybench alone.
// The arguments are the number of repeats, and then groups or names of workloads.
import { spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Comparison, Summary } from '../../src/index.js'
import { median } from '../../src/statistics/descriptive.js'
import { WORKLOADS } from './catalog.js'
import { bundle, ROOT, writeTree } from './trees.js'

const ALONE = `import { Bench } from 'tinybench'
import { task } from './task.mjs'
const [{ result }] = await new Bench({ warmupTime: 3000, time: 1000 }).add('alone', task).run()
console.log(1e6 * result.latency.mean)
`
const RUN = [join(ROOT, 'dist/src/cli/main.js'), 'run', 'bench.mjs', '--processes', '3', '--format', 'json']

const [repeats = '3', ...names] = process.argv.slice(2)
const wanted = names.length > 0 ? names : ['development', 'held-out']
const scratch = mkdtempSync(join(tmpdir(), 'perfrec-means-'))
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }))

function node<Result>(cwd: string, ...args: string[]): Result {
  const { stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' })
  if (stdout === '') throw new Error(stderr)
  return JSON.parse(stdout) as Result
}

console.log('| workload | without a baseline | with one |\n| --- | --- | --- |')
for (const workload of WORKLOADS.filter(
  ({ name, group }) => wanted.includes(name) || wanted.includes(group),
)) {
  const [base, head] = ['base', 'head'].map((side) => join(scratch, workload.name, side))
  for (const tree of [base, head]) writeTree(tree, workload, { library: bundle(workload), work: 1, rare: 0 })
  writeFileSync(join(head, 'alone.mjs'), ALONE)
  // The long run goes between the other two, since the machine's speed drifts.
  const ratios = Array.from({ length: Number(repeats) }, () => {
    const single = node<Summary>(head, ...RUN).benchmarks[0].latency?.mean
    const alone = node<number>(head, 'alone.mjs')
    const paired = node<Comparison>(head, ...RUN, '--against', base).benchmarks[0].head?.value
    return [single, paired].map((mean) => (mean ?? NaN) / alone)
  })
  const cells = [0, 1].map((column) => median(ratios.map((row) => row[column])).toFixed(2))
  console.log(`| ${workload.name} | ${cells.join(' | ')} |`)
}
