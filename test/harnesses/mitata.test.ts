import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { means, projectWith, takeMarks } from '../support/harnesses.js'
import { field } from '../support/project.js'

const ONCE = ['--processes', '1']

test('mitata 1: names and times are those that mitata gives', () => {
  const { run, node } = projectWith(
    { mitata: 'mitata' },
    {
      'b.js': `import './probe.cjs'
        import { bench, group, summary, barplot, run } from 'mitata'
        const shared = () => spend(50)
        bench(function named() { spend(40) })
        bench('old', shared).name('renamed')
        bench('computed', async function* () {
          yield { [0]() { spend(500); return [30] }, async [1]() { return 5 }, bench(list, more) { spend(list.pop() + more) } }
        })
        bench('concurrent', function* () { yield { concurrency: 3, [0]: () => 25, async bench(ms) { await null; spend(ms) } } })
        bench('manual', function* () { yield { manual() { spend(100); return 7e6 } } })
        bench('filtered out', shared)
        await group('kinds', async () => {
          await null
          summary(() => barplot(() => {
            bench('shared', shared).baseline()
            bench('async', async () => { await null; spend(60) })
            bench('range $n', function* (state) { spend(999); yield () => spend(20 * state.get('n')); spend(999) }).range('n', 1, 4, 4)
            bench('loop $a$b', (state) => { spend(999); for (const _ of state) spend(state.get('a') + state.get('b')) }).args({ a: [10, 20], b: [15] })
            bench('async loop', async (state) => { for await (const _ of state) spend(45) })
          }))
        })
        const { layout, benchmarks } = await run({ filter: /^(?!filtered)/, colors: false })
        console.error(JSON.stringify(Object.fromEntries(benchmarks.flatMap(({ group, runs }) => runs.map(({ name, stats }) =>
          [[layout[group].name, name].filter(Boolean).join(' > '), Math.round(stats.avg / 1e6)])))))`,
      // mitata first times empty functions, which need a clock that moves by itself.
      'drift.cjs': `require('./probe.cjs'); const { now } = performance, real = spend; let idle = 0
        globalThis.spend = (ms) => { idle = -Infinity; real(ms) }
        performance.now = () => { if (idle === 0) real(100); return now() }`,
    },
  )
  const own = JSON.parse(node('--expose-gc', '--require', './drift.cjs', 'b.js').stderr)
  expect(own).toMatchObject({
    'kinds > range 4': 80,
    'kinds > loop 2015': 35,
    computed: 35,
    concurrent: 75,
    manual: 7,
  })
  expect(means(run(['b.js', ...ONCE]))).toEqual(own)
})

test.each(['0.1.6', '0.1.11', '0.1.14'])('mitata %s: groups, baselines and its own report', (version) => {
  const { run } = projectWith(
    { mitata: `mitata-${version}` },
    {
      'b.js': `import './probe.cjs'
        import { baseline, bench, group, run } from 'mitata'
        group({ name: 'g', summary: true }, () => { baseline('a', () => spend(2)); bench('b', async () => spend(3)) })
        group(() => bench('a', () => spend(4)))
        const { benchmarks } = await run()
        if (!benchmarks.every(({ stats }) => stats.avg > 0)) throw new Error('no results')`,
    },
  )
  const result = run(['b.js', ...ONCE])
  expect([result.status, means(result)]).toEqual([0, { 'g > a': 2, 'g > b': 3, a: 4 }])
})

test('a generator is set up once, and only in the process that measures it', () => {
  const { run, cwd } = projectWith(
    { mitata: 'mitata' },
    {
      'package.json': '{}',
      'b.ts': `require('./probe.cjs')
        const { bench, run } = require('mitata') as typeof import('mitata')
        for (const name of ['a', 'b']) bench(name, function* () { mark('up ' + name); yield () => { mark(name); spend(1) }; mark('down ' + name) })
        run()`,
    },
  )
  expect(run(['b.ts', ...ONCE]).status).toBe(0)
  expect(takeMarks(cwd)).toEqual([
    ['up a', 'a', 'down a'],
    ['up b', 'b', 'down b'],
  ])
})

test('a change is judged, and what throws or never runs is named', () => {
  const { against, commit, cwd } = projectWith(
    { mitata: 'mitata' },
    {
      'lib.js': 'export const cost = 1e6',
      'b.js': `import { bench, run } from 'mitata'
        import { cost } from './lib.js'
        bench('work', function* () { yield { manual: () => cost } })
        bench('cleans up', function* () { yield { manual: () => 1e6 }; if (cost > 1e6) throw new Error('left a mess') })
        await run()
        bench('late', () => {})`,
    },
  )
  commit()
  writeFileSync(join(cwd, 'lib.js'), 'export const cost = 3e6')
  const result = against(['b.js'])
  expect([result.status, field(result, 'verdict')]).toEqual([1, { work: 'slower', 'cleans up': 'failed' }])
  expect(result.stderr).not.toContain('other threads')
  expect(result.json().warnings).toEqual([expect.stringContaining('"late" and never calls run()')])
})
