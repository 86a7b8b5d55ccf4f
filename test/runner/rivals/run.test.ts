// `--rank` on real processes, whose tasks state their durations.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { summarize } from '../../../src/index.js'
import { projectWith } from '../../support/harnesses.js'
import { runInProcess } from '../../support/in-process.js'
import { perfrec } from '../../support/index.js'
import { field, project, script } from '../../support/project.js'

const RANK = { 'perfrec.config.json': '{ "rank": true, "processes": 1 }' }
const ranksIn = ({ rankings }) =>
  Object.fromEntries(
    rankings.map(({ group, benchmarks }) => [group, benchmarks.map(({ name, rank }) => `${rank} ${name}`)]),
  )
const membersIn = ({ rankings }) =>
  Object.fromEntries(
    rankings.map(({ group, benchmarks }) => [group, benchmarks.map(({ name }) => name).sort()]),
  )

test('the command ranks the rivals that work, and the summary and the report repeat it', async () => {
  const tasks = { '<b>|slow': 2000, fast: 2, same: 2, broken: 'missing' }
  const { cwd, spawn } = project({ 'a.bench.js': script(tasks) })
  const result = spawn(['--rank'])
  const { rankings } = result.json()
  expect([result.status, field(result, 'failed').broken]).toEqual([1, true])
  expect(ranksIn(result.json())).toEqual({ 'a.bench.js': ['1 fast', '1 same', '3 <b>|slow'] })
  expect(rankings[0].benchmarks[2].ratio).toBeCloseTo(1000)
  expect((await summarize(join(cwd, 'out'))).rankings).toEqual(rankings)
  expect(perfrec(['summary', 'out'], { cwd }).stdout).toMatch(
    /^same +1 \(tie\) +1\.00× .*\n<b>\|slow +3 +1,000×/m,
  )
  perfrec(['report', 'out', '--out', 'page.html'], { cwd })
  expect(readFileSync(join(cwd, 'page.html'), 'utf8')).toMatch(
    /ranking of a\.bench\.js.*&#60;b&#62;\|slow.*1,000×/s,
  )
})

test('rivals that write one file are never alive together', () => {
  const before = `import fs from 'node:fs'
    fs.writeFileSync('lock', '', { flag: 'wx' })
    process.on('exit', () => fs.rmSync('lock'))`
  const result = project({ ...RANK, 'a.bench.js': script({ a: 10, b: 1 }, { before }) }).run([])
  expect(result.stderr).toContain('so they run one after the other')
  expect(ranksIn(result.json())).toEqual({ 'a.bench.js': ['1 b', '2 a'] })
})

test('first calls are ranked with --cold', () => {
  const before = 'let calls = 0'
  const { cwd } = project({
    ...RANK,
    'a.bench.js': script({ lazy: 'calls++ ? 1 : 191', eager: 2 }, { before }),
  })
  const [{ benchmarks }] = runInProcess(['--cold'], { cwd }).json().rankings
  expect(benchmarks[1]).toMatchObject({ name: 'lazy', ratio: expect.closeTo(10) })
})

test('commands are rivals', () => {
  const result = project(RANK, null).run(['--command', 'true', '--command', ':'])
  expect(membersIn(result.json())).toEqual({ commands: [':', 'true'] })
})

test('a run says where nothing is ranked, and where something could be', () => {
  const { run } = project({ 'a.bench.js': script({ a: 1, b: 2 }), 'rank.json': '{ "rank": true }' })
  const once = ['--processes', '1', '--overwrite']
  const lone = run([...once, '--config', 'rank.json', '--filter', '^a$']).json()
  expect(lone).toMatchObject({ rankings: [], findings: [{ code: 'nothing-ranked' }] })
  expect(run(once).stderr).toContain('pass --rank')
})

test.each([
  [
    'tinybench',
    `import { Bench } from 'tinybench'
    const bench = new Bench().add('a', task).add('b', task)
    await bench.run()
    bench.reset()
    await bench.run()`,
    { 'a.js': ['a', 'b'], 'a.js #2': ['a #2', 'b #2'] },
  ],
  [
    'mitata',
    `import { bench, group, run, summary } from 'mitata'
    group('g', () => { for (const name of ['a $n', 'b $n']) bench(name, function* () { yield task }).args('n', [1, 2]) })
    summary(() => { bench('c', task); bench('d', task) })
    bench('outside', task)
    await run()`,
    { 'a.js': ['c', 'd'], 'g (n=1)': ['g > a 1', 'g > b 1'], 'g (n=2)': ['g > a 2', 'g > b 2'] },
  ],
  [
    'benchmark',
    `import Benchmark from 'benchmark'
    new Benchmark.Suite('s').add('a', task).add('b', task).run()`,
    { s: ['s > a', 's > b'] },
  ],
])('the groups of %s are its own', (harness, text, expected) => {
  const { run } = projectWith(
    { [harness]: harness },
    { ...RANK, 'a.js': `const task = () => Math.random()\n${text}` },
  )
  expect(membersIn(run(['a.js']).json())).toEqual(expected)
})
