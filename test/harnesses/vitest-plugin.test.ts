import { spawnSync } from 'node:child_process'
import { cpSync, existsSync, mkdtempSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { summarize } from '../../src/index.js'
import { ROOT, writeFiles } from '../support/index.js'

const SUITES = {
  4: `import { bench, describe } from 'vitest'
    const options = { time: 0, iterations: 20, warmupTime: 0, warmupIterations: 3 }
    describe('sort', () => {
      bench('native', () => { [3, 1, 2].sort() }, options)
      bench.skip('skipped', () => {})
      describe('deep', () => { bench('waits', () => new Promise((done) => setTimeout(done, 2)), options) })
    })`,
  5: `import { describe, test } from 'vitest'
    const options = { time: 0, iterations: 20, warmupTime: 0, warmupIterations: 3 }
    test('sort', async ({ bench }) => { await bench('native', () => { [3, 1, 2].sort() }).run(options) })
    describe('sort', () => { test('deep', async ({ bench }) => { await bench('waits', () => new Promise((done) => setTimeout(done, 2))).run(options) }) })`,
}

test.for([
  [4, ROOT, ['--outputJson', 'own.json']],
  [5, join(ROOT, 'test/vitest5'), ['--reporter', 'json', '--outputFile', 'own.json']],
])(
  "Vitest %d's benchmarks are recorded with a line of config, and its own JSON is read",
  async ([major, home, flags], { skip }) => {
    if (!existsSync(join(home, 'node_modules')) && !process.env.CI)
      skip('run "npm ci --prefix test/vitest5" first')
    const cwd = mkdtempSync(join(home, '.scratch-'))
    onTestFinished(() => rmSync(cwd, { recursive: true }))
    for (const part of ['dist', 'package.json'])
      cpSync(join(ROOT, part), join(cwd, 'node_modules/perfrec', part), { recursive: true })
    writeFiles(cwd, {
      'package.json': '{ "type": "module" }',
      'vitest.config.js': `import { perfrec } from 'perfrec/vitest'; export default { plugins: [perfrec({ out: 'out' })] }`,
      'a.bench.js': SUITES[major],
    })
    const node = major === 5 ? join(home, 'node_modules/.bin/node') : process.execPath
    const result = spawnSync(
      node,
      [join(home, 'node_modules/vitest/vitest.mjs'), 'bench', '--run', ...flags],
      { cwd, encoding: 'utf8', timeout: 50_000 },
    )
    expect(result.status, result.stdout + result.stderr).toBe(0)

    const warnings = []
    const [ours, theirs] = await Promise.all(
      ['out', 'own.json'].map(async (path) => {
        const { benchmarks } = await summarize(join(cwd, path), { onWarning: (text) => warnings.push(text) })
        return benchmarks.sort((a, b) => a.name.localeCompare(b.name))
      }),
    )
    expect(ours).toMatchObject([
      { name: 'a.bench.js > sort > deep > waits', iterations: 20 },
      { name: 'a.bench.js > sort > native', iterations: 20 },
    ])
    for (const [i, { name, latency }] of theirs.entries()) {
      expect(ours[i].name.endsWith(name)).toBe(true)
      expect(Math.abs(latency.mean - ours[i].latency.mean)).toBeLessThan(1)
      expect([Math.abs(latency.max - ours[i].latency.max) <= 1, latency.p90]).toEqual([true, null])
    }
    expect([theirs.length, warnings]).toEqual([2, [expect.stringContaining('no replicates')]])
  },
)
