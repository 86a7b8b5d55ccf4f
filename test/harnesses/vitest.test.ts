import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { summarize } from '../../src/index.js'
import { PROBE, takeMarks } from '../support/harnesses.js'
import { ROOT } from '../support/index.js'
import { field, project } from '../support/project.js'

const homeOf = (major) => (major === 4 ? ROOT : join(ROOT, `test/vitest${major}`))

// The Vitest that runs these tests has set variables that the one under test would read.
const UNSET = Object.fromEntries(Object.keys(process.env).map((name) => [name, undefined]))
const OWN_ENV = { PATH: process.env.PATH, REAL_CLOCK: '1' }

/** A project on one version of Vitest, and on a Node that that takes. */
function vitestProject(major, files) {
  const made = project({ 'probe.cjs': PROBE, ...files }, null)
  const modules = join(homeOf(major), 'node_modules')
  symlinkSync(modules, join(made.cwd, 'node_modules'))
  const node = major === 5 ? join(modules, '.bin/node') : process.execPath
  const start = (args, env = {}) => {
    const settings = { cwd: made.cwd, encoding: 'utf8', timeout: 55_000 }
    const result = spawnSync(node, args, {
      ...settings,
      env: { ...OWN_ENV, ...env },
    })
    return { ...result, json: () => JSON.parse(result.stdout || `"${result.stderr}`) }
  }
  const flags = (args) => ['--processes', '1', '--overwrite', ...args]
  return {
    ...made,
    run: (args, env) =>
      node === process.execPath
        ? made.run(flags(args), { ...UNSET, ...OWN_ENV, ...env })
        : start([join(ROOT, 'dist/src/cli/main.js'), ...made.args(flags(args))], env),
    vitest: (...args) => start([join(modules, 'vitest/vitest.mjs'), 'bench', '--run', ...args]),
  }
}

const names = (result) => Object.keys(field(result, 'name')).sort()
const QUICK = '{ time: 0, iterations: 2, warmupTime: 0, warmupIterations: 1 }'

/** One benchmark, in the way of each version. */
const benchOf = (major, name, body) =>
  major < 5
    ? `import { bench } from 'vitest'\nbench('${name}', () => { ${body} }, ${QUICK})`
    : `import { test } from 'vitest'\ntest('t', ({ bench }) => bench('${name}', () => { ${body} }).run(${QUICK}))`

describe.for([2, 3, 4, 5])('Vitest %d', (major) => {
  const each = test.skipIf(!existsSync(join(homeOf(major), 'node_modules')) && !process.env.CI)
  const lead = major < 5 ? '' : 't > '

  each('has the benchmarks and the hooks that Vitest has', async () => {
    const wrapper =
      major < 5
        ? `export const add = (name, mode) => (mode ? vitest.bench[mode] : vitest.bench)(name, () => mark(name), { ...${QUICK},
            setup: (_, stage) => mark('setup ' + stage), teardown: (_, stage) => mark('teardown ' + stage) })`
        : `const test = vitest.test.extend({ data: async ({}, use) => { mark('fixture'); await use(1); mark('fixture ends') } })
          export const add = (name, mode) => (mode ? test[mode] : test)(name, async ({ bench, data }) => {
            const hooks = { beforeAll: (stage) => mark('before ' + stage), afterAll: (stage) => mark('after ' + stage), async: false }
            const result = await bench('b', hooks, () => mark(name)).run({ ...${QUICK}, setup: (_, stage) => mark('setup ' + stage) })
            vitest.expect(result).toBeFasterThan({ latency: { mean: 1e6 } })
            vitest.expect(result.latency.samplesCount).toBe(2) })`
    const { run, vitest, cwd } = vitestProject(major, {
      'wrapper.ts': `import * as vitest from 'vitest'\nimport './probe.cjs'\nexport * from 'vitest'\n${wrapper}`,
      'a.bench.ts': `import { add, afterAll, beforeAll, beforeEach, describe } from './wrapper'
        describe('outer', async () => {
          await null
          add('late')
          add('skipped', 'skip')
          describe.each([{ n: 1 }, { n: 2 }])('n=$n %#', () => add('each'))
          describe.skip('off', () => add('never'))
        })`,
      'only.bench.ts': `import { add, afterAll, beforeAll, beforeEach, describe } from './wrapper'
        beforeAll(() => mark('file begins')); afterAll(() => mark('file ends')); beforeEach(() => mark('each'))
        describe('s', () => { beforeAll(() => mark('suite begins')); add('chosen', 'only'); add('other') })`,
    })
    const flags =
      major < 5 ? ['--outputJson', 'own.json'] : ['--reporter', 'json', '--outputFile', 'own.json']
    expect(vitest(...flags).status).toBe(0)
    const own = (await summarize(join(cwd, 'own.json'), { onWarning() {} })).benchmarks.map(
      ({ name }) => name,
    )
    const ownOrder = takeMarks(cwd).find((marks) => marks.includes('chosen'))
    const ours = names(run([]))
    expect([ours.length, own.length]).toEqual([4, 4])
    expect(own.filter((name) => !ours.some((other) => other.endsWith(name)))).toEqual([])
    expect(takeMarks(cwd).filter((marks) => marks.includes('chosen'))).toEqual([ownOrder])
  })

  each("follows the project's config, also where that is not in the root", () => {
    const flags =
      major < 4
        ? "poolOptions: { forks: { execArgv: ['--max-http-header-size=1234'] } }"
        : "execArgv: ['--max-http-header-size=1234']"
    const { run, vitest, cwd } = vitestProject(major, {
      'package.json': '{ "type": "module", "scripts": { "bench": "vitest bench --config tools/speed.mjs" } }',
      'tools/speed.mjs': `export default {
        resolve: { alias: { '@': process.cwd() + '/src' } },
        define: { __FLAG__: '"defined"' },
        plugins: [{ name: 'p', resolveId: (id) => (id === 'virtual:n' ? '\\0n' : null), load: (id) => (id === '\\0n' ? 'export default 7' : null) }],
        test: { ${flags}, env: { GIVEN: 'yes' }, setupFiles: ['./tools/setup.js'], globalSetup: ['./tools/global.js'],
          environment: './tools/environment.js', benchmark: { include: ['speed/*.ts'], exclude: ['**/old.*'] } } }`,
      'tools/setup.js': 'globalThis.prepared = true',
      'tools/global.js': `import { appendFileSync } from 'node:fs'
        export default ({ provide }) => { provide('port', 80); return () => appendFileSync('ended', 'x') }`,
      'tools/environment.js': `export default { name: 'own', ${major < 4 ? 'transformMode' : 'viteEnvironment'}: 'ssr', setup(global) { global.world = 'own'; return { teardown() {} } } }`,
      'src/index.ts': `export * from './counter'\nexport { Missing } from './counter'\nexport enum Kind { A = 3 }`,
      'src/counter.ts': `import { Kind } from './index'\nexport let count = 0\nexport function step() { count += Kind.A }`,
      'src/old.cjs': 'module.exports = { legacy: __filename.slice(-7) }',
      'src/slow.ts': 'export const real = 1, replaced = 1',
      'src/data.json': '{ "n": 5 }',
      'speed/old.bench.ts': benchOf(major, 'excluded', ''),
      'speed/a.ts': `import '../probe.cjs'
        import { inject, vi } from 'vitest'
        import { count, step } from '@/index'
        import { legacy } from '@/old.cjs'
        import { real, replaced } from '@/slow'
        import { maxHeaderSize } from 'node:http'
        import seven from 'virtual:n'
        vi.mock('../src/slow', async (original) => ({ ...(await original()), replaced: 2 }))
        const name = 'data'
        const { n } = await import(\`../src/\${name}.json\`)
        step()
        const seen = [__FLAG__, seven, count, legacy, real, replaced, n, maxHeaderSize, import.meta.env.GIVEN, import.meta.env.DEV, process.env.NODE_ENV, prepared, world, inject('port')]
        ${benchOf(major, 'x', 'mark(seen.join())')}`,
    })
    expect(vitest('--config', 'tools/speed.mjs').status).toBe(0)
    const own = takeMarks(cwd)
    expect(own).toEqual([['defined,7,3,old.cjs,1,2,5,1234,yes,true,test,true,own,80']])
    const teardowns = readFileSync(join(cwd, 'ended'), 'utf8')
    const result = run([])
    expect(names(result), result.stderr).toEqual([`speed/a.ts > ${lead}x`])
    expect([takeMarks(cwd), readFileSync(join(cwd, 'ended'), 'utf8')]).toEqual([own, teardowns.repeat(2)])
  })

  each('runs a file in each of its projects', () => {
    const projects = `['packages/*', { define: { WHO: '"all"' }, test: { name: 'all' } }]`
    const { run, cwd } = vitestProject(major, {
      ...(major === 2
        ? { 'vitest.workspace.js': `export default ${projects}` }
        : { 'vitest.config.js': `export default { test: { projects: ${projects} } }` }),
      'packages/a/vitest.config.js': `export default { define: { WHO: '"a"' }, test: { name: 'a' } }`,
      'packages/a/x.bench.js': `import '../../probe.cjs'\n${benchOf(major, 'x', 'mark(WHO)')}`,
    })
    expect(names(run(['packages/a/x.bench.js']))).toEqual([
      `a > x.bench.js > ${lead}x`,
      `all > packages/a/x.bench.js > ${lead}x`,
    ])
    expect(takeMarks(cwd).sort()).toEqual([['a'], ['all']])
  })

  if (major === 2)
    each('takes an environment from a comment', () => {
      const { run, cwd } = vitestProject(major, {
        'a.bench.js': `// @vitest-${'environment'} happy-dom\nimport './probe.cjs'\n${benchOf(major, 'x', "mark(document.createElement('p').outerHTML)")}`,
      })
      expect([run([]).status, takeMarks(cwd)]).toEqual([0, [['<p></p>']]])
    })

  if (major >= 4)
    each('judges a change, starts once for each side, and names what is broken', () => {
      const { run, commit, cwd } = vitestProject(major, {
        'vitest.config.js': `import { appendFileSync } from 'node:fs'\nappendFileSync(process.env.STARTS, 'x')\nexport default {}`,
        'lib.ts': 'export const cost: number = 1',
        'a.bench.ts': `import { cost } from './lib'\n${benchOf(major, 'x', 'return { overriddenDuration: cost }')}`,
        'b.bench.ts': `import { cost } from './lib'\nif (cost > 1) throw new Error('cannot load')\n${benchOf(major, 'y', 'return { overriddenDuration: 1 }')}`,
      })
      commit()
      writeFileSync(join(cwd, 'lib.ts'), 'export const cost: number = 3')
      const STARTS = join(cwd, 'starts')
      const result = run(['--against', 'main', '--processes', '2'], { STARTS })
      expect([result.status, field(result, 'verdict')]).toEqual([
        1,
        { [`a.bench.ts > ${lead}x`]: 'slower', 'b.bench.ts': 'failed', [`b.bench.ts > ${lead}y`]: 'failed' },
      ])
      expect(field(result, 'reason')['b.bench.ts']).toContain('cannot load')
      expect(readFileSync(STARTS, 'utf8')).toBe('xx')
    })
})

test('imports are plain values in objects of a fixed layout, which V8 optimizes away', () => {
  const { run, cwd } = vitestProject(4, {
    'next.js': 'export const next = (x) => x + 1\nexport function twice(x) { return 2 * x }',
    'index.js': `export * from './next.js'\nexport { twice as double } from './next.js'`,
    'a.bench.js': `import './probe.cjs'
      import * as lib from './index.js'
      import * as semver from 'semver'
      const isFast = new Function('object', 'return %HasFastProperties(object)')
      const isValue = (object, name) => 'value' in Object.getOwnPropertyDescriptor(object, name)
      const seen = [isFast(lib), isFast(semver), ...['next', 'twice', 'double'].map((name) => isValue(lib, name))]
      ${benchOf(4, 'x', 'mark(seen.join())')}`,
  })
  run(['--node-option=--allow-natives-syntax'])
  expect(takeMarks(cwd)).toEqual([[Array(5).fill(true).join()]])
})

test('exports that change after loading are seen, as they are in Vitest', () => {
  const { run, vitest, cwd } = vitestProject(4, {
    'late.cjs': 'exports.work = () => 0; exports.init = () => { exports.work = () => 1 }',
    'lib.js':
      'export function swapped() { return 0 }\nexport const swap = () => { [swapped] = [() => 2] }\nexport const spied = () => 0',
    'index.js': "export * from './lib.js'",
    'a.bench.js': `import './probe.cjs'
      import { vi } from 'vitest'
      import { init, work } from './late.cjs'
      import { spied, swap, swapped } from './index.js'
      import * as lib from './lib.js'
      init(); swap(); vi.spyOn(lib, 'spied').mockReturnValue(3); process.env.LATE = '4'
      ${benchOf(4, 'x', 'mark([work(), swapped(), spied(), import.meta.env.LATE].join())')}`,
  })
  vitest()
  run([])
  expect(takeMarks(cwd)).toEqual([['1,2,3,4'], ['1,2,3,4']])
})

test('--same-scripts leaves in-source benchmarks their old code, and an ignored .env is named', () => {
  const source = (ms) => `export const cost = ${ms}
    if (import.meta.vitest) import.meta.vitest.bench('x', () => ({ overriddenDuration: cost }))`
  const { run, commit, cwd } = vitestProject(4, {
    '.gitignore': 'node_modules\nout\n.env\n',
    '.env': 'VITE_SIZE=5',
    'shared.js': "export default { test: { benchmark: { includeSource: ['lib.js'] } } }",
    'vitest.config.js': "export { default } from './shared.js'",
    'lib.js': source(1),
  })
  commit()
  writeFileSync(join(cwd, 'lib.js'), source(3))
  expect(run(['--against', 'main', '--same-scripts']).json()).toMatchObject({
    benchmarks: [{ name: 'lib.js > x', verdict: 'slower' }],
    warnings: [expect.stringContaining('pass --copy .env')],
  })
})

test.each([
  [{ 'vitest.config.js': 'throw new Error("bad config")' }, '', 2, 'failed in Vitest: bad config'],
  [{}, "import './gone'", 1, "Cannot find module '"],
  [{ 'lib.js': '' }, "import { vi } from 'vitest'\nvi.mock('./lib.js')", 1, 'needs a factory'],
  [
    { 'a.bench.js': "import { bench } from 'vitest'\nbench.skip('x', () => {})" },
    '',
    2,
    'a.bench.js runs no benchmark',
  ],
])('what cannot run is named: %j %j', (files, code, status, message) => {
  const { run } = vitestProject(4, { 'a.bench.js': `${code}\n${benchOf(4, 'x', '')}`, ...files })
  expect(run([])).toMatchObject({ status, stderr: expect.stringContaining(message) })
})

test('import.meta.resolve finds a package that has only an export for import', () => {
  const { run } = vitestProject(4, {
    'bench/node_modules/only/package.json': '{ "exports": { "import": "./index.js" } }',
    'bench/node_modules/only/index.js': '',
    'bench/a.bench.js': `if (!import.meta.resolve('only').endsWith('only/index.js')) throw 1\n${benchOf(4, 'x', '')}`,
  })
  expect(run(['bench/a.bench.js'])).toMatchObject({ status: 0 })
})

test('the server writes to its pipe before it reads from it, as Windows needs', () => {
  const { run, cwd } = vitestProject(4, {
    'a.bench.js': benchOf(4, 'x', ''),
    // On Windows, such a write waits for the read.
    'pipe.cjs': `const net = require('net'), fs = require('fs'), { Socket } = net, { writeSync } = fs, { write } = Socket.prototype
      if (process.argv[1]?.endsWith('server.js')) {
        let reading = false
        net.Socket = new Proxy(Socket, { construct: (_, args) => ((reading ||= args[0]?.fd === 3), new Socket(...args)) })
        fs.writeSync = (fd, ...rest) => (fd === 3 && reading ? process.exit(9) : writeSync(fd, ...rest))
        Socket.prototype.write = function (...args) { return this._handle?.fd === 3 ? process.exit(9) : write.apply(this, args) }
      }`,
  })
  expect(run(['a.bench.js'], { NODE_OPTIONS: `--require ${cwd}/pipe.cjs` })).toMatchObject({ status: 0 })
})
