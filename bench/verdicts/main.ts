// Calibrates `perfrec run --against` on real workloads, beside plain tinybench with a 5% threshold.
import { fork, spawnSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { availableParallelism, tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { parseArgs } from 'node:util'
import type { Comparison } from 'perfrec'
import { WORKLOADS } from './workloads.js'

const CASES: Record<string, { extraUnits: number; rareShare: number }> = {
  identical: { extraUnits: 0, rareShare: 0 },
  '5%': { extraUnits: 5, rareShare: 0 },
  '3%': { extraUnits: 3, rareShare: 0 },
  rare: { extraUnits: 0, rareShare: 0.2 },
}

const { values: flags } = parseArgs({
  options: {
    repeats: { type: 'string', default: '9' },
    cases: { type: 'string', default: Object.keys(CASES).join() },
    machines: { type: 'string', default: 'quiet,hog' },
    workloads: { type: 'string', default: Object.keys(WORKLOADS).join() },
    'perfrec-only': { type: 'boolean', default: false },
  },
})

const CLI = resolve(import.meta.dirname, '../../../dist/src/cli/main.js')
const TASK = join(import.meta.dirname, 'task.js')
const folder = mkdtempSync(join(tmpdir(), 'perfrec-verdicts-'))
process.on('exit', () => rmSync(folder, { recursive: true, force: true }))

function prepare(side: string, workload: string, name: string): string {
  const cwd = join(folder, side)
  mkdirSync(cwd, { recursive: true })
  writeFileSync(join(cwd, 'case.json'), JSON.stringify({ workload, ...CASES[name] }))
  // The script must resolve tinybench from its own place, as a user's does.
  rmSync(join(cwd, 'task.js'), { force: true })
  symlinkSync(TASK, join(cwd, 'task.js'))
  return cwd
}

function node(cwd: string, ...args: string[]): string {
  const { stdout, stderr, status } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' })
  if (status !== 0 && status !== 1) throw new Error(stderr)
  return stdout
}

function trial(workload: string, name: string): { verdict: string; plain: string; seconds: number } {
  const [base, head] = [prepare('base', workload, 'identical'), prepare('head', workload, name)]
  const start = performance.now()
  const output = node(
    head,
    CLI,
    'run',
    'task.js',
    '--against',
    base,
    '--out',
    'out',
    '--overwrite',
    '--format',
    'json',
  )
  const seconds = (performance.now() - start) / 1000
  const [{ verdict, ratio, low, high, head: side }] = (JSON.parse(output) as Comparison).benchmarks
  const plainRatio = flags['perfrec-only']
    ? Number.NaN
    : Number(node(head, 'task.js')) / Number(node(base, 'task.js'))
  const plain =
    plainRatio > 1.05 ? 'slower' : plainRatio < 1 / 1.05 ? 'faster' : plainRatio > 0 ? 'unchanged' : 'not run'
  const figures = [ratio, low, high].map((value) => value?.toFixed(3)).join(' ')
  console.error(
    `${name}, ${workload}: ${verdict} ${figures}, ${side?.processes} pairs, ${seconds.toFixed(1)} s; tinybench ${plainRatio.toFixed(3)}`,
  )
  return { verdict, plain, seconds }
}

function counts(verdicts: string[]): string {
  return [...new Set(verdicts)]
    .sort()
    .map((verdict) => `${verdicts.filter((other) => other === verdict).length} ${verdict}`)
    .join(', ')
}

console.log(
  '| machine | case | perfrec | mean time | longest | plain tinybench |\n| --- | --- | --- | --- | --- | --- |',
)
for (const machine of flags.machines.split(',')) {
  const hogs = Array.from({ length: machine === 'hog' ? availableParallelism() : 0 }, () =>
    fork(join(import.meta.dirname, 'hog.js')),
  )
  for (const name of flags.cases.split(',')) {
    const trials = Array.from({ length: Number(flags.repeats) }).flatMap(() =>
      flags.workloads.split(',').map((workload) => trial(workload, name)),
    )
    const seconds = trials.map((each) => each.seconds)
    const times = [seconds.reduce((a, b) => a + b) / seconds.length, Math.max(...seconds)].map(
      (time) => `${time.toFixed(1)} s`,
    )
    console.log(
      `| ${[machine, name, counts(trials.map(({ verdict }) => verdict)), ...times, counts(trials.map(({ plain }) => plain))].join(' | ')} |`,
    )
  }
  for (const hog of hogs) hog.kill()
}
