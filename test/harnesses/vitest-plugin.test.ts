import { spawnSync } from 'node:child_process'
import { cpSync, existsSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { summarize } from '../../src/index.js'
import { perfrec, ROOT, writeFiles } from '../support/index.js'

const SUITES = {
  4: `import { bench, describe } from 'vitest'
    const options = { time: 0, iterations: 20, warmupTime: 0, warmupIterations: 3 }
    describe('sort', () => {
      bench('native', () => { Array.from({ length: 500 }, Math.random).sort() }, options)
      bench.skip('skipped', () => {})
      describe('deep', () => { bench('waits', () => new Promise((done) => setTimeout(done, 2)), options) })
    })`,
  5: `import { describe, test } from 'vitest'
    const options = { time: 0, iterations: 20, warmupTime: 0, warmupIterations: 3 }
    test('sort', async ({ bench }) => { await bench('native', () => { Array.from({ length: 500 }, Math.random).sort() }).run(options) })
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

const config = (test = {}, plugin = `perfrec()`) =>
  `import { perfrec } from 'perfrec/vitest'; export default { plugins: [${plugin}], test: ${JSON.stringify(test)} }`

describe.for([
  [2, join(ROOT, 'test/vitest2')],
  [3, join(ROOT, 'test/vitest3')],
  [4, ROOT],
  [5, join(ROOT, 'test/vitest5')],
])('Vitest %d', ([major, home]) => {
  const installed = join(home, 'node_modules/vitest')
  const it = test.skipIf(!existsSync(installed) && !process.env.CI)

  /** `b` adds a benchmark. In Vitest 5 that is a test, with one benchmark named `x`. */
  const file = (body) => `import * as vitest from 'vitest'
    const { describe, beforeAll } = vitest
    const counted = { time: 0, iterations: 5, warmupTime: 0, warmupIterations: 3 }
    const b = (name, fn = () => {}, more) => ${
      major === 5
        ? `vitest.test(name, ({ bench }) => bench('x', fn).run({ ...counted, ...more }))`
        : 'vitest.bench(name, fn, { ...counted, ...more })'
    }
    const boom = () => { if (process.env.BREAK) throw new Error('boom') }
    ${body}`
  const named = (name) => (major === 5 ? `${name} > x` : name)

  function project(files) {
    const cwd = mkdtempSync(join(home, '.scratch-'))
    onTestFinished(() => rmSync(cwd, { recursive: true }))
    for (const part of ['dist', 'package.json'])
      cpSync(join(ROOT, part), join(cwd, 'node_modules/perfrec', part), { recursive: true })
    symlinkSync(installed, join(cwd, 'node_modules/vitest'))
    writeFiles(cwd, { 'package.json': '{ "type": "module" }', 'vitest.config.js': config(), ...files })
    const node = major === 5 ? join(home, 'node_modules/.bin/node') : process.execPath
    const vitest = (args, env?) =>
      spawnSync(node, [join(installed, 'vitest.mjs'), ...args], {
        cwd,
        encoding: 'utf8',
        timeout: 50_000,
        env: { ...process.env, PERFREC_OUT: 'out', ...env },
      })
    const recorded = async () => {
      const warnings = []
      const { benchmarks } = await summarize(join(cwd, 'out'), { onWarning: (text) => warnings.push(text) })
      return { benchmarks: benchmarks.sort((a, b) => a.name.localeCompare(b.name)), warnings }
    }
    const compare = () => perfrec(['compare', 'base', 'out', '--format', 'json'], { cwd })
    return { cwd, vitest, recorded, compare }
  }

  it('records each project once, whether or not it has the plugin too', async () => {
    const projects = [{ test: { name: 'a', root: './a' } }, 'packages/*']
    const { vitest, recorded } = project({
      'vitest.config.js': config(major === 2 ? {} : { projects }),
      ...(major === 2 && { 'vitest.workspace.json': JSON.stringify(projects) }),
      'packages/c/vitest.config.js': config(),
      ...Object.fromEntries(
        ['a', 'packages/b', 'packages/c'].map((at) => [`${at}/x.bench.js`, file(`b('one')`)]),
      ),
    })
    const { status, stderr } = vitest(['bench', '--run'])
    expect(status, stderr).toBe(0)
    expect((await recorded()).benchmarks).toMatchObject(
      ['a', 'b', 'c'].map((name) => ({ name: named(`${name} > x.bench.js > one`), iterations: 5 })),
    )
  })

  it('says where nothing was recorded, but not in a run of tests', () => {
    const { cwd, vitest } = project({
      'a.bench.js': file(`describe.skip('all', () => b('one'))`),
      'a.test.js': `import { test } from 'vitest'; test('fails', () => { throw new Error('no') })`,
    })
    for (const filter of ['a.bench', 'no-such-file'])
      expect(vitest(['bench', '--run', filter]).stderr).toContain('perfrec: nothing was recorded')
    const { status, stdout, stderr } = vitest(['run'])
    expect([status, (stdout + stderr).includes('perfrec:')]).toEqual([1, false])
    expect(existsSync(join(cwd, 'out'))).toBe(false)
  })

  it('fails the benchmarks of whatever broke, and calls none of them removed', async () => {
    const inRun = `(_, mode) => { if (mode === 'run') boom() }`
    const broken = {
      load: `b('one'); boom()`,
      describe: `describe('suite', () => { b('one'); boom() })`,
      hook: `beforeAll(boom); b('one')`,
      setup: `b('one', undefined, { setup: boom })`,
      'late-setup': `b('one', undefined, { setup: ${inRun} })`,
      teardown: `b('one', undefined, { teardown: ${inRun} })`,
      before:
        major === 5
          ? `vitest.test('test', ({ bench }) => { boom(); return bench('one', () => {}).run(counted) })`
          : `describe('suite', () => b('one', undefined, { setup: ${inRun} })); b('never')`,
    }
    const { vitest, compare } = project({
      'sound.bench.js': file(`b('one')`),
      ...Object.fromEntries(Object.entries(broken).map(([name, body]) => [`${name}.bench.js`, file(body)])),
    })
    expect(vitest(['bench', '--run', '--no-isolate'], { PERFREC_OUT: 'base' }).status).toBe(0)
    expect(vitest(['bench', '--run'], { BREAK: '1' }).status).toBe(1)
    const result = await compare()
    const rows = result.json().benchmarks.filter(({ base }) => base !== null)
    expect([result.status, rows.length]).toEqual([1, major === 5 ? 8 : 9])
    expect(
      rows.filter(({ verdict, reason }) => verdict !== 'failed' || !reason.includes('boom')),
    ).toMatchObject([
      { name: named('sound.bench.js > one'), ratio: expect.any(Number), head: { failed: false } },
    ])
  })

  it('fails the only file where its worker dies', async () => {
    const { vitest, compare } = project({
      'a.bench.js': file(
        `b('one', () => { if (process.env.BREAK) process.kill(process.pid, 'SIGKILL') }); b('two')`,
      ),
    })
    vitest(['bench', '--run'], { PERFREC_OUT: 'base' })
    vitest(['bench', '--run'], { BREAK: '1' })
    const result = await compare()
    expect(result.status).toBe(1)
    expect(result.json().benchmarks.find(({ name }) => name === named('a.bench.js > one')).verdict).toBe(
      'failed',
    )
  })

  it("warns of the module runner's getters and of the clock's floor, where they apply", async () => {
    const { vitest, recorded } = project({
      'lib.js': 'export const next = (x) => x + 1',
      'a.bench.js': file(`import { next } from './lib.js'
        const local = next
        let [sum, time] = [0, 0]
        const taking = (ms) => ({ now: () => (time += ms) })
        b('imported', () => { for (let i = 0; i < 1e5; i++) sum = next(sum) }, { ...taking(1), iterations: 20 })
        b('local', () => { for (let i = 0; i < 1e5; i++) sum = local(sum) }, taking(1))
        b('few', undefined, taking(1e-6))
        b('many', undefined, { ...taking(1e-4), time: 1, iterations: 1 })`),
    })
    vitest(['bench', '--run'])
    const { benchmarks, warnings } = await recorded()
    expect(warnings.filter((text) => !text.includes('many')).sort()).toEqual([
      expect.stringMatching(/^a.bench.js > few.* reading the clock/),
      expect.stringMatching(/^a.bench.js > imported.* getters .*"perfrec run a.bench.js"/),
    ])
    expect(benchmarks.at(-1)).toMatchObject({ batched: true, latency: { p50: null } })
  })
})
