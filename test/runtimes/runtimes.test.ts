import { spawnSync } from 'node:child_process'
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { compare, summarize } from '../../src/index.js'
import { CLEAN_ENV, record, samplesOf, tempDir } from '../support/index.js'

const HERE = import.meta.dirname
const MODULES = join(HERE, 'node_modules')

function runOn(runtime, args, cwd, skip) {
  if (!existsSync(MODULES) && !process.env.CI) skip('run "npm ci --prefix test/runtimes" first')
  const env = { ...CLEAN_ENV, DENO_DIR: tempDir(), DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' }
  return spawnSync(join(MODULES, '.bin', runtime), args, { cwd, env, encoding: 'utf8', timeout: 55_000 })
}

test.for([
  ['deno', ['run', '--no-lock', '--allow-read', '--allow-write']],
  ['bun', ['--no-install']],
])('recording works on %s', async ([runtime, flags], { skip }) => {
  const cwd = tempDir()
  const started = performance.now()
  const { status, stderr } = runOn(runtime, [...flags, join(HERE, 'record.mjs')], cwd, skip)
  const lifetimeNs = (performance.now() - started) * 1e6
  expect(readdirSync(cwd), stderr).toContain('crashed.ftdc')
  expect([status, readdirSync(cwd).filter((name) => name.endsWith('.lock'))]).toEqual([1, []])
  expect(readdirSync(cwd)).toContain('rotated.part-000001.ftdc')
  expect(JSON.parse(readFileSync(join(cwd, 'seen.json'), 'utf8'))).toEqual({
    refusal: expect.stringContaining('another writer has it open'),
    states: ['new', 'in the thread', 'done'],
    p50: 50,
  })

  const { benchmarks } = await summarize(cwd)
  const rows = benchmarks.map(({ name, iterations, duration, incomplete }) => [
    name,
    iterations,
    duration,
    incomplete,
  ])
  expect(rows.sort()).toEqual([
    ['again', 10, 30, false],
    ['crashed', 1, 1e6, true],
    ['histogram', 100, 5050, false],
    ['rotated', 20_000, 200_010_000, false],
    ['threads', 5000, 12_502_500, false],
  ])

  const health = await samplesOf(join(cwd, 'health.ftdc'))
  const highest = (metric) => Math.max(...health.map((sample) => sample[metric]))
  // The script blocks its event loop for 60 ms.
  expect(highest('eventLoop.delayMax')).toBeGreaterThan(40e6)
  expect(highest('gc.pause')).toBeGreaterThan(0)
  expect(highest('gc.pause')).toBeLessThan(lifetimeNs)

  const { version } = JSON.parse(readFileSync(join(MODULES, runtime, 'package.json'), 'utf8'))
  const { warnings } = await compare(record(join(tempDir(), 'again.ftdc'), [1]), join(cwd, 'again.ftdc'))
  expect(warnings.join()).toContain(`changed from node ${process.versions.node} to ${runtime} ${version}`)
})

test('"perfrec run" says that it needs Node for scripts', ({ skip }) => {
  const cli = join(HERE, '../../dist/src/cli/main.js')
  const { status, stderr } = runOn('deno', ['run', '--no-lock', '-A', cli, 'run', 'a.mjs'], tempDir(), skip)
  expect([status, stderr]).toEqual([2, expect.stringContaining('start it with Node')])
})
