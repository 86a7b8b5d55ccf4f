import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { summarize } from '../src/index.js'
import { ROOT, tempDir } from './support/index.js'

beforeAll(() => {
  execFileSync(join(ROOT, 'node_modules/.bin/tsc'), ['-p', 'examples'], { cwd: ROOT })
})

test.each([
  ['micro-benchmark', [{ name: 'JSON round trip' }, { name: 'shallow copy' }, { name: 'structuredClone' }]],
  [
    'http-load',
    [{ name: 'http', iterations: 100, size: 400, errors: 0, latency: { p99: expect.any(Number) } }],
  ],
  ['worker-threads', [{ name: 'hash', iterations: 20_000, size: 20_000 * 4096, workers: { max: 4 } }]],
  ['phases', [{ name: 'checkout', phases: [{ count: 300 }, { count: 300 }] }]],
  ['log-replay', [{ iterations: 4, errors: 1, duration: 282.5e6, overhead: 2.2e6, wallTime: 2e9 }]],
])('the example %s records its run', async (name, benchmarks) => {
  const out = tempDir()
  execFileSync(process.execPath, [`build/examples/${name}.js`], {
    cwd: ROOT,
    timeout: 50_000,
    env: { ...process.env, PERFREC_OUT: out },
  })
  expect((await summarize(out)).benchmarks).toMatchObject(benchmarks)
})
