import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { means, projectWith, takeMarks } from '../support/harnesses.js'
import { field } from '../support/project.js'

const ONCE = ['--processes', '1']
const withFiles = (files) => projectWith({ benchmark: 'benchmark' }, files)
const LEAD = `require('./probe.cjs')
  const Benchmark = require('benchmark')
  Object.assign(Benchmark.options, { maxTime: -1, minSamples: 2, delay: 0 })`

test('names and times are those that benchmark.js gives', () => {
  const { run, node } = withFiles({
    'b.cjs': `${LEAD}
      const outer = 7, own = {}
      new Benchmark.Suite('suite')
        .add('plain', () => spend(20))
        .add(() => spend(21))
        .add('not awaited', async () => { spend(22); await null; spend(0) })
        .add('text', 'spend(23)')
        .add({ name: 'shares variables', setup() { var list = []; spend(999); for (var i = 0; i < this.count; i++) list.push(24) },
          fn() { spend(list.pop().valueOf()) }, teardown() { spend(999 + list.length) } })
        .add('closure beside setup', function () { spend(18 + outer) }, { setup() { spend(999) } })
        .add('deferred', (deferred) => { spend(1); setImmediate(() => { spend(25); deferred.resolve() }) }, { defer: true })
        .add('deferred with setup', { defer: true, setup() { var ms = 20; this.more = 7; spend(999) }, fn: function (d) { spend(ms + this.more); d.resolve() } })
        .on('cycle', ({ target }) => { own['suite > ' + String(target).split(' x ')[0]] = Math.round(target.stats.mean * 1000) })
        .on('complete', () => console.log(JSON.stringify(own)))
        .run({ async: true })`,
  })
  const own = JSON.parse(node('b.cjs').stdout)
  expect(Object.values(own)).toEqual([20, 21, 22, 23, 24, 25, 26, 27])
  expect(means(run(['b.cjs', ...ONCE]))).toEqual(own)
})

test('without decompilation, hooks keep their closures', () => {
  const { run } = withFiles({
    'b.cjs': `${LEAD}
      Benchmark.support.decompilation = false
      let ms
      new Benchmark('a', { setup: () => { ms = 20; spend(999) }, fn: () => { spend(ms) }, teardown: () => { ms = 999 } }).run()`,
  })
  expect(means(run(['b.cjs', ...ONCE]))).toEqual({ a: 20 })
})

test('a TypeScript script is measured without a warning', () => {
  const { run } = withFiles({
    'b.ts': `import './probe.cjs'
      import Benchmark from 'benchmark'
      new Benchmark.Suite().add('a', (): void => spend(20)).run()`,
  })
  const result = run(['b.ts', ...ONCE])
  expect(means(result)).toEqual({ a: 20 })
  expect(result.stderr).not.toContain('warning')
})

test.each([false, true])('listeners get the events that they get from benchmark.js (async: %s)', (async) => {
  const { run, node, cwd } = withFiles({
    'b.cjs': `${LEAD}
      const hooks = (who, ...types) => Object.fromEntries(types.map((type) => ['on' + type, () => mark(who + ' ' + type)]))
      Benchmark.Suite('s', hooks('suite', 'Start', 'Cycle'))
        .add('a', () => spend(60), hooks('a', 'Start', 'Cycle', 'Complete'))
        .add('b', () => spend(90), hooks('b', 'Start', 'Complete'))
        .on('complete', function () { mark(this.filter('successful').map('name') + ' ' + (this.filter('fastest').length > 0)) })
        .run({ async: ${async} })`,
  })
  node('b.cjs')
  const [own] = takeMarks(cwd)
  expect(own.at(-1)).toBe('a,b true')
  expect(run(['b.cjs', ...ONCE]).status).toBe(0)
  expect(takeMarks(cwd)).toEqual([own, own, own])
})

test('unnamed suites may repeat their names, in worker threads too, and a throw is a failure', () => {
  const suite = (fn) => `${LEAD}; new Benchmark.Suite().add('x', ${fn}).run()`
  const { against, commit, cwd } = withFiles({
    'lib.cjs': 'exports.cost = 100',
    'thread.cjs': suite("() => spend(require('./lib.cjs').cost)"),
    'b.cjs': `${suite('() => spend(100)')}
      new Benchmark('alone', () => { spend(100); if (require('./lib.cjs').cost > 100) throw new Error('too dear') }).run()
      new (require('worker_threads').Worker)('./thread.cjs')`,
  })
  commit()
  writeFileSync(join(cwd, 'lib.cjs'), 'exports.cost = 900')
  const result = against(['b.cjs'])
  expect(field(result, 'verdict')).toEqual({ x: 'inconclusive', 'x #2': 'slower', alone: 'failed' })
  expect(field(result, 'reason').alone).toBe('threw: too dear')
})

test("a script's own gate on its placeholder results fails nothing, unless only the head trips it", () => {
  const gated = (limit) => `${LEAD}
    new Benchmark.Suite().add('x', () => spend(5)).on('complete', function () { if (this[0].hz < ${limit}) process.exitCode = 1 }).run()`
  const { against, commit, cwd } = withFiles({ 'both.cjs': gated(1e9), 'head.cjs': gated(0) })
  commit()
  writeFileSync(join(cwd, 'head.cjs'), gated(1e9))
  const both = against(['both.cjs'])
  expect([both.status, both.json().warnings]).toEqual([0, [expect.stringContaining('skip its own checks')]])
  expect(field(against(['head.cjs']), 'verdict')['head.cjs']).toBe('failed')
})
