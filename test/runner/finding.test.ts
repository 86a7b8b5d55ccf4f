import { execSync } from 'node:child_process'
import { existsSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { CLEAN_ENV, perfrec, writeFiles } from '../support/index.js'
import { advised, field, project, script } from '../support/project.js'

const manifest = (scripts) => JSON.stringify({ type: 'module', scripts })
const FS = "import fs from 'node:fs'\n"
const GENERATOR = `${FS}console.time('made'); fs.writeFileSync('made', '3'); console.timeEnd('made')`

test('where the script is no Node file, the advice judges what it prints', () => {
  const { run } = project({
    'package.json': manifest({ bench: 'sh bench.sh' }),
    'bench.sh': 'echo parse: 2.500 ms',
  })
  const result = run([...advised(run([]).stderr), '--processes', '1'])
  expect(field(result, 'reported')).toEqual({ parse: { value: 2.5e6, unit: 'ns', better: 'lower' } })
})

test('the bare command measures the benchmark folder on both sides, as its script starts it', () => {
  const given = "[process.env.N, process.argv[2], Error.stackTraceLimit, fs.readFileSync('n', 'utf8')]"
  const { cwd, commit, against } = project({
    'package.json': manifest({ bench: 'cd benchmarks && N=2 node --stack-trace-limit=5 a.js 3' }),
    'benchmarks/a.js': script({ a: `${given}.reduce((a, b) => a * b)` }, { before: FS }),
    'benchmarks/n': '7',
    'benchmarks/old.js': script({ old: 1 }),
    'benchmarks/big.js': GENERATOR,
  })
  commit()
  rmSync(join(cwd, 'benchmarks/old.js'))
  const result = against([])
  expect(result.stderr).toMatch(
    /chose benchmarks\/a.js \(as in "npm run bench"\)\nleft out benchmarks\/big.js/,
  )
  expect(field(result, 'verdict').old).toBe('removed')
  const { base, head } = result.json().benchmarks.find(({ name }) => name === 'a')
  expect([base.value, head.value]).toEqual([2 * 3 * 5 * 7 * 1e6, 2 * 3 * 5 * 7 * 1e6])
  expect(existsSync(join(cwd, 'made'))).toBe(false)
})

test('a generator in a named folder runs on neither side, unless it is named too', () => {
  const { cwd, commit, survey } = project({ 'speed/a.js': script({ a: 1 }), 'speed/big.js': GENERATOR })
  commit()
  expect(survey(['speed']).ratios).toEqual({ a: 1 })
  expect(existsSync(join(cwd, 'made'))).toBe(false)
  survey(['speed', 'speed/big.js'])
  expect(existsSync(join(cwd, 'made'))).toBe(true)
})

test('one message gives the install and the steps that the benchmarks need', () => {
  const { cwd, run } = project({
    'package.json': manifest({ prebench: 'node bench/big.js', bench: 'node bench/a.js' }),
    'bench/package.json': '{ "type": "module", "dependencies": { "rival": "file:../rival" } }',
    'rival/package.json': '{ "name": "rival", "version": "1.0.0" }',
    'rival/index.js': '',
    'bench/a.js': script({ a: 'ms' }, { before: `${FS}import 'rival'\nconst ms = +fs.readFileSync('made')` }),
    'bench/big.js': GENERATOR,
  })
  const first = run([])
  expect(first.status).toBe(2)
  const env = { ...CLEAN_ENV, npm_config_offline: 'true', npm_config_audit: 'false' }
  execSync(/`(.+)`/.exec(first.stderr)[1], { cwd, env, stdio: 'pipe' })
  const second = run([])
  expect([second.status, advised(second.stderr)]).toEqual([2, advised(first.stderr)])
  expect(field(run(['--processes', '1', ...advised(first.stderr)]), 'processes')).toEqual({ a: 1 })
})

test('--list prints the names, and leaves the folder as it was', () => {
  const { cwd } = project({
    'perfrec.config.json': '{ "against": "no-such-ref", "out": "out" }',
    'bench/a.js': script({ one: 1, two: 1 }, { before: FS, after: "fs.writeFileSync('results.txt', 'new')" }),
    'bench/b.js': script({ one: 1 }),
    'results.txt': 'old',
  })
  const list = (...flags) => perfrec(['run', '--list', ...flags], { cwd })
  expect(list()).toMatchObject({ status: 0, stdout: 'bench/a.js > one\ntwo\nbench/b.js > one\n' })
  expect(readFileSync(join(cwd, 'results.txt'), 'utf8')).toBe('old')
  expect(['out', 'runs'].filter((name) => existsSync(join(cwd, name)))).toEqual([])
  writeFiles(cwd, { 'bench/c.js': `${script({})}\nthrow new Error('broken')` })
  const part = list('--filter', 'one', '--shard', '2/2', '--format', 'json')
  expect([part.status, JSON.parse(part.stdout)]).toEqual([1, ['bench/b.js > one']])
  expect(part.stderr).toContain('broken')
})
