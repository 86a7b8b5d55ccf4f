import { readFileSync, rmSync } from 'node:fs'
import { globSync } from 'tinyglobby'
import { expect, test } from 'vitest'
import { configOf } from '../../src/runner/config.js'
import { openContext } from '../../src/runner/context.js'
import { survey } from '../../src/runner/discovery/survey.js'
import { withProcesses } from '../../src/runner/rounds/processes.js'
import { Watch } from '../../src/runner/same-code/watching.js'
import { kindOf, teamsOf } from '../../src/runner/subjects/kinds.js'
import { projectWith } from '../support/harnesses.js'
import { CLEAN_ENV, perfrec, ROOT, tempDir, writeFiles } from '../support/index.js'
import { field, project } from '../support/project.js'

/** A module of WebAssembly whose `f` returns this number. */
const wasm = (n) =>
  Buffer.from(`0061736d010000000105016000017f03020100070501016600000a0601040041${n}0b`, 'hex')
const READ = "import * as fs from 'node:fs'\nconst at = (name) => new URL(name, import.meta.url)\n"

// Each case is a folder, whose index.js exports `run`. «base|head» marks what the sides differ in.
const DIFFERENT = {
  constant: 'const SIZE = «10|20»\nexport const run = () => new Array(SIZE)',
  'regular expression': "const WORD = /«a+|(a+)+»b/\nexport const run = () => WORD.test('aab')",
  'default argument': 'export const run = (size = «1|2») => size',
  'class field': 'class A { items = «[]|new Set()» }\nexport const run = () => new A()',
  getter: 'const o = { get x() { return «1|2» } }\nexport const run = () => o.x',
  'set-up':
    'function build() { return Array(«10|99») }\nconst data = build()\nexport const run = () => data.length',
  'a line break that changes the meaning': 'export function run() { return« |\n»1 }',
  'what an unused closure captures': 'export function run(x) { let sum = 0; if (x) return () => «x|sum» }',
  'generated code': `${READ}export const run = new Function('return ' + (() => «1|2»))`,
  'a function that is read as text': 'const unused = () => «1|2»\nexport const run = () => String(unused)',
  'a rare branch through a table':
    'let n = 0\nconst table = [() => «1|2»]\nexport const run = () => ++n % 1000 === 0 && table[0]()',
  'a branch that is never taken': `function rare() { return «1|2» }\nconst alias = rare
    const helper = () => alias()\nexport const run = (x) => x && helper()`,
  'a closure that is never made': 'export function run(x) { if (x) return () => x + «1|Math.random()» }',
  'an event that never comes': `import { EventEmitter } from 'node:events'\nconst log = new EventEmitter()
    log.on('flush', () => «1|2»)\nexport const run = (x) => x && log.emit('flush')`,
  'a callback that is kept': `const all = []\nconst register = (hook) => all.push(hook)
    register(() => «1|2»)\nexport const run = (x) => x && all[0]()`,
  'a callback that a constructor keeps': `class A { constructor(hook) { this.kept = hook } go(x) { x && this.kept() } }
    globalThis.a = new A(() => «1|2»)\nexport const run = () => a.go()`,
  'a method with a computed name': `class A { visit(x) { return x && this['on' + x]() } onText() { return «1|2» } }
    export const run = (x) => new A().visit(x)`,
  'a table that is filled in a loop': `const rare = () => «1|2», table = {}
    for (const each of [rare]) table[each.name] = each\nexport const run = (x) => x && table[x]()`,
  'an export with a computed name': {
    'index.js': "import * as all from './all.js'\nexport const run = (x) => x && all[x]()",
    'all.js': 'export const rare = () => «1|2»',
  },
  'a visitor that is passed on': `class V { rare() { return «1|2» } }
    const walk = (visitor, x) => x && visitor[x]()\nexport const run = (x) => walk(new V(), x)`,
  'a method that is looked up, and then called': `class A { rare() { return «1|2» } go(x) { this[x]?.call(this) } }
    export const run = (x) => new A().go(x)`,
  'a method that another function looks up': `class A { rare() { return «1|2» } }
    const find = (own, x) => Reflect.get(own, x)\nexport const run = (x) => x && find(new A(), x)()`,
  'a method that is mixed in': `class A { go(x) { return x && this[x]() } }
    Object.assign(A.prototype, { rare() { return «1|2» } })\nexport const run = () => new A().go()`,
  'exports that are passed on': {
    'index.js':
      "import * as all from './all.js'\nconst call = (own, x) => x && own[x]()\nexport const run = (x) => call(all, x)",
    'all.js': "export * from './deep.js'",
    'deep.js': 'export const rare = () => «1|2»',
  },
  'a module in a folder that a rare branch loads from': {
    'index.js': "export const run = (x) => x && import('./locale/' + x + '.js')",
    'locale/fr.js': 'export default «1|2»',
  },
  'a module that a late one loads': {
    'index.js': "export const run = (x) => x && import('./lazy.js')",
    'lazy.js': "import './below.js'",
    'below.js': 'export default «1|2»',
  },
  'a module that is a function': {
    'index.js': "export { run } from './a.cjs'",
    'a.cjs': "const other = require('./b.cjs')\nexports.run = (x) => x && other()",
    'b.cjs': 'module.exports = function () { return «1|2» }',
  },
  'a new method that is looked for': 'class A { «|onError() {}» }\nexport const run = () => new A().onError',
  'asm.js': `function M() { 'use asm'; function f() { return «1|2» } return { f: f } }
    const { f } = M()\nexport const run = () => f()`,
  'a module that is looked for': {
    'index.js': "export { run } from './a.cjs'",
    'a.cjs': "try { require.resolve('./b.js') } catch {}\nexports.run = () => {}",
    '«b|c».js': '',
  },
  'JSON that is dropped from the cache': {
    'index.js': "export { run } from './a.cjs'",
    'a.cjs':
      "require('./a-package.json')\ndelete require.cache[__dirname + '/a-package.json']\nexports.run = () => {}",
    'a-package.json': '[«1|2»]',
  },
  'a module that a rare branch loads': {
    'index.js': `import { createRequire } from 'node:module'
      export const run = (x) => x && createRequire(import.meta.url)('./late.cjs')`,
    'late.cjs': 'exports.x = «1|2»',
  },
  fixture: {
    'index.js': `${READ}fs.readFileSync(at('a.txt'))\nexport const run = () => {}`,
    'a.txt': '«a|b»',
  },
  'its own source as a fixture': `${READ}fs.readFileSync(at('index.js'))\nexport const run = () => {} // «a|b»`,
  stream: {
    'index.js': `${READ}for await (const _ of fs.createReadStream(at('a.txt')));\nexport const run = () => {}`,
    'a.txt': '«a|b»',
  },
  listing: {
    'index.js': `${READ}await fs.promises.readdir(at('.'))\nexport const run = () => {}`,
    '«a|b»': '',
  },
  'imported JSON': {
    'index.js': "import data from './a.json' with { type: 'json' }\nexport const run = () => data",
    'a.json': '[«1|2»]',
  },
  'required JSON': {
    'index.js': "export { run } from './a.cjs'",
    'a.cjs': "const data = require('./package.json')\nexports.run = () => data",
    'package.json': '{ "type": "module", "version": "«1|2».0.0" }',
  },
  'data that a hook loads': {
    'index.js': "export { run } from './a.cjs'",
    'a.cjs': `require.extensions['.txt'] = (module, file) => { module.exports = require('fs').readFileSync(file) }
      const data = require('./b.txt')\nexports.run = () => data`,
    'b.txt': '«a|b»',
  },
  'a fixture of CommonJS': {
    'index.js': "export { run } from './a.cjs'",
    'a.cjs': "require('fs').readFileSync(__dirname + '/b.txt')\nexports.run = () => {}",
    'b.txt': '«a|b»',
  },
  WebAssembly: {
    'index.js': `${READ}export const run = (await WebAssembly.instantiate(fs.readFileSync(at('a.wasm')))).instance.exports.f`,
    'a.wasm': [wasm('01'), wasm('02')],
  },
  dependency: {
    'index.js': "export { run } from 'dep'",
    'node_modules/dep/index.js': 'exports.run = () => «1|2»',
  },
  wiring: {
    'index.js':
      "import * as a from './a.js'\nimport * as b from './b.js'\na.run(), b.run()\nexport { run } from '#chosen'",
    'a.js': 'export const run = () => 1',
    'b.js': 'export const run = () => 2',
    'package.json': '{ "type": "module", "imports": { "#chosen": "./«a|b».js" } }',
  },
  'child process':
    "import { execSync } from 'node:child_process'\nexecSync('exit 0')\nexport const run = () => {}",
  thread:
    "import { Worker } from 'node:worker_threads'\nnew Worker('', { eval: true })\nexport const run = () => {}",
  socket:
    "import net from 'node:net'\nnet.createServer().listen(0, '127.0.0.1').unref()\nexport const run = () => {}",
}

const SAME = {
  nothing: 'export const run = () => {}',
  'a function that never ran': 'export const run = () => {}\nexport const other = («|a = 1») => «1|a + 2»',
  'a method that nothing names':
    'class A { used() {} other() { return «1|2» } }\nexport const run = () => new A().used()',
  'a function whose name a variable has too':
    'export const text = () => «1|2»\nexport const run = (text) => text',
  'a function under a key that the task only defines':
    'export const other = { size: () => «1|2» }\nexport const run = () => ({ size: 1 })',
  'a new arrow function':
    '«|const helper = () => 1»\nexport const other = () => «1|helper()»\nexport const run = () => {}',
  'new functions and methods':
    'class A { used() {} «|unused() {}» }\n«|export function added() {}»\nexport const run = () => new A().used()',
  'comments and layout': '«|// Why.\n»export const run = () => «[\'a\']|[\n"a",\n];»',
  'a file that was not read': {
    'index.js': `${READ}fs.readFileSync(at('a.txt'))\nexport const run = () => {}`,
    'a.txt': 'a',
    'b.txt': '«a|b»',
  },
  'a file that a hook compiles': {
    'index.js': "export { run } from './a.cjs'",
    'a.cjs': `require.extensions['.own'] = (module, file) => module._compile(require('fs').readFileSync(file, 'utf8'), file)
      exports.run = require('./b.own').run`,
    'b.own': 'exports.run = () => {}\nexports.other = () => «1|2»',
  },
  'CommonJS with generated code': {
    'index.js': "export { run } from './a.cjs'",
    'a.cjs': "exports.other = function () { return «1|2» }\nexports.run = new Function('return 1')",
  },
}

const onSide = (text, side) =>
  Array.isArray(text) ? text[side] : text.replace(/«(.*?)\|(.*?)»/gs, (_, ...both) => both[side])
const version = (files, side) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [onSide(path, side), onSide(text, side)]))

/** A project whose head differs from the folder `base` as its files say. */
function sides(files) {
  const [base, head] = [0, 1].map((side) => project(version(files, side)))
  const run = (...more) => head.run(['--against', base.cwd, '--processes', '1', '--overwrite', ...more])
  return { base, head, run }
}

/** What the watch alone finds different in each benchmark. No round is timed. */
async function watched({ base, head }, file, isolate) {
  const { signal } = new AbortController()
  const { context, end } = openContext(
    { cwd: head.cwd, env: CLEAN_ENV, signal, onProgress() {} },
    {
      out: tempDir(),
      scratch: head.scratch,
      isTemporary: (path) => path.startsWith(head.scratch),
      timeoutMs: 50_000,
    },
  )
  const { units } = await survey(configOf({ files: [file], against: base.cwd }, head.cwd), context)
  const settings = { isolate, longestMs: 5, longestWarmupMs: 1 }
  const found = {}
  for (const team of teamsOf(units, isolate)) {
    const results = await withProcesses(context, (processes) =>
      kindOf(team[0]).watch(team, new Watch(processes, context), settings),
    )
    for (const [{ name }, { difference }] of results)
      found[name] = difference?.when ?? difference?.kind ?? 'same'
  }
  await end()
  return found
}

const CASES = Object.entries({ ...DIFFERENT, ...SAME })

// In parts, so that no run comes near its time limit.
test.each([0, 1, 2])('what counts as the same code, part %i', async (part) => {
  const cases = CASES.filter((_, i) => i % 3 === part)
  const files = cases.flatMap(([, given], i) =>
    Object.entries(typeof given === 'string' ? { 'index.js': given } : given).map(([path, text]) => [
      `${i}/${path}`,
      text,
    ]),
  )
  const both = sides({
    ...Object.fromEntries(files),
    'bench.js': `import { Bench } from 'tinybench'
        const bench = new Bench()
        let run
        for (const [i, name] of ${JSON.stringify(cases.map(([name]) => name))}.entries()) {
          const beforeAll = async () => { ({ run } = await import('./' + i + '/index.js')) }
          bench.add(name, () => (run(), { overriddenDuration: 1 }), { beforeAll, async: false })
        }
        await bench.run()`,
  })
  both.head.git('init')
  expect(await watched(both, 'bench.js', true)).toEqual(
    Object.fromEntries(
      cases.map(([name]) => [name, name in SAME ? 'same' : expect.not.stringMatching('same')]),
    ),
  )
})

test('in one process, an edit counts for the later tasks that share data with the one that ran it', async () => {
  const both = sides({
    'lib.js': `export const fill = (list) => { for (let i = 0; i < «1|2»; i++) list[i] = i }
      export const count = (list) => { let n = 0; for (let i = 0; i < list.length; i++) n++; return n }
      export const copy = (from, to) => { to.length = from.length }`,
    'bench.js': `import { Bench } from 'tinybench'
      import { copy, count, fill } from './lib.js'
      const own = Array.from({ length: 3 }, (_, i) => i)
      const shared = []
      const second = []
      await new Bench()
        .add('before', () => count(shared))
        .add('edited', () => fill(shared))
        .add('apart', () => count(own))
        .add('reader', () => copy(shared, second))
        .add('next reader', () => count(second))
        .run()`,
  })
  expect(await watched(both, 'bench.js', false)).toEqual({
    before: 'same',
    edited: 'timed',
    apart: 'same',
    reader: 'earlier-task',
    'next reader': 'earlier-task',
  })
})

const bench = (tasks, before = '') => `import { Bench } from 'tinybench'\n${before}
  await new Bench()${Object.entries(tasks)
    .map(([name, ms]) => `.add('${name}', () => ({ overriddenDuration: ${ms} }))`)
    .join('')}.run()`

test('same code is unchanged with no interval, also later, and only beside its own other side', () => {
  const { base, head, run } = sides({ 'bench.js': bench({ kept: 1, edited: '«1|1 + 0»' }) })
  const result = run('bench.js', '--processes', '2', '--fail-on', 'inconclusive', '--filter', 'kept')
  expect(result.json()).toMatchObject({
    passed: true,
    decided: true,
    benchmarks: [
      { verdict: 'unchanged', sameCode: true, ratio: null, low: null, high: null, head: { processes: 1 } },
    ],
  })
  const compare = (...args) => perfrec(['compare', ...args], { cwd: head.cwd })
  expect(compare('out/base', 'out/head', '-f', 'json').json()).toEqual(result.json())
  const { stdout } = compare('out/base', 'out/head')
  expect(stdout).toMatch(/kept +unchanged .* same code /)
  expect(stdout).not.toContain('%')

  const all = run('bench.js', '--measure-all', '--out', 'all', '--filter', 'kept')
  expect(all.json().benchmarks).toMatchObject([{ sameCode: false, ratio: 1 }])
  expect(field(compare('all/base', 'out/head', '-f', 'json'), 'sameCode')).toEqual({ kept: false })

  const appended = head.run([
    'bench.js',
    '--against',
    base.cwd,
    '--out',
    'all',
    '--append',
    '--filter',
    'kept',
  ])
  expect(appended.progress).toContainEqual(expect.objectContaining({ sameCode: true }))
  expect(appended.json()).toEqual(all.json())
})

test('other bytes in the short check lead to a full measurement', () => {
  const before = 'const size = process.cwd() === process.argv[2] ? 900 : 300'
  const { head, run } = sides({ 'bench.js': bench({ a: '(globalThis.kept = new Array(size), 1)' }, before) })
  expect(field(run('bench.js', '--', head.cwd), 'sameCode')).toEqual({ a: false })
})

test('a large difference in the short check leads to a full measurement, without that check', () => {
  const { head, run } = sides({
    'bench.js': bench({
      a: 'process.cwd() === process.argv[2] ? 11 : 10',
      b: 'process.cwd() === process.argv[2] ? 3 : 1',
    }),
  })
  const result = run('bench.js', '--processes', '2', '--', head.cwd)
  expect(result.json().benchmarks).toMatchObject([
    { name: 'b', verdict: 'slower', sameCode: false, head: { processes: 2 } },
    { name: 'a', sameCode: true },
  ])
})

test('a difference in the short check counts only where longer checks have it too', () => {
  // Only the head's first timed process of a task gets `first`.
  const before = `import { mkdirSync } from 'node:fs'
    const isTimed = !/watcher|tracer/.test(process.env.NODE_OPTIONS + process.execArgv)
    const known = {}
    const isFirst = (name) => { try { mkdirSync(name); return true } catch { return false } }
    const ms = (name, first, later) =>
      (known[name] ??= !isTimed || process.cwd() !== process.argv[2] ? 10 : isFirst(name) ? first : later)`
  const { head, run } = sides({
    'bench.js': bench({ once: "ms('a', 13, 10)", twice: "ms('b', 13, 13)" }, before),
  })
  expect(field(run('bench.js', '--', head.cwd), 'sameCode')).toEqual({ once: true, twice: false })
})

test('same code does not widen the intervals of the rest', () => {
  const before = 'const own = 1 + (process.pid % 97) / 1000\nconst edited = () => «own|own * 1.01»'
  const { head, run } = sides({ 'bench.js': bench({ kept: 1, edited: 'edited()' }, before) })
  const { low, high } = run('bench.js', '--processes', '3')
    .json()
    .benchmarks.find(({ sameCode }) => !sameCode)
  for (const file of globSync('out/*/kept-*', { cwd: head.cwd, absolute: true })) rmSync(file)
  const alone = perfrec(['compare', 'out/base', 'out/head', '-f', 'json'], { cwd: head.cwd })
  expect(high).toBeGreaterThan(low)
  expect(alone.json().benchmarks).toMatchObject([{ name: 'edited', low, high }])
})

test('TypeScript, and a file of variables', () => {
  const { run } = sides({
    'lib.ts': 'export const used = (): number => 1\nexport const unused = (): number => «1|2»',
    'bench.ts': bench({ a: 'used()', b: '0 * unused() + 1' }, "import { used, unused } from './lib.ts'"),
    'vars.env': 'SIZE=«1|2»',
  })
  expect(field(run('bench.ts'), 'sameCode')).toEqual({ a: true, b: false })
  const withVariables = run('bench.ts', '--filter', '^a$', '--node-option=--env-file=vars.env')
  expect(field(withVariables, 'sameCode')).toEqual({ a: false })
})

test('scripts with their own recorders', () => {
  const loop = (name) => `import { createFileWriter, createRawRecorder } from 'perfrec'
    import { ${name} } from './lib.js'
    const file = createFileWriter(process.env.PERFREC_OUT + '/${name}.ftdc')
    const recorder = createRawRecorder(file)
    for (let i = 0; i < 20; i++) { recorder.beginIteration(); recorder.endIteration(${name}()) }
    recorder.endTest(); file.close()`
  const { run } = sides({
    'lib.js': 'export const kept = () => 1\nexport const edited = () => «1|0 + 1»',
    'a.js': loop('kept'),
    'b.js': loop('edited'),
  })
  expect(field(run('a.js', 'b.js'), 'sameCode')).toEqual({ kept: true, edited: false })
})

const [addon] = globSync('node_modules/lightningcss-*/*.node', { cwd: ROOT, absolute: true })

test.skipIf(addon === undefined)('an addon counts, and with it all data that it might read', () => {
  const load = "import { createRequire } from 'node:module'\ncreateRequire(import.meta.url)('./a.node')"
  const { head, run } = sides({
    'bench.js': bench({ a: 1 }, load),
    'a.node': Array(2).fill(readFileSync(addon)),
    'README.md': '«a|b»',
  })
  head.git('init')
  const isSame = () => field(run('bench.js'), 'sameCode').a
  expect(isSame()).toBe(true)
  writeFiles(head.cwd, { 'image.png': '' })
  expect(isSame()).toBe(false)
  writeFiles(head.cwd, {
    '.gitignore': 'node_modules\nout\n*.png\n',
    'a.node': Buffer.concat([readFileSync(addon), Buffer.of(0)]),
  })
  expect(isSame()).toBe(false)
})

test('Vitest: edits, and what its configuration hands a benchmark', () => {
  const task = (name) => `bench('${name}', () => spend(lib.${name}()))`
  const files = {
    'lib.ts': 'export const kept = (): number => 1\nexport const edited = (): number => «1|0 + 1»',
    'a.bench.ts': `import { bench } from 'vitest'\nimport * as lib from './lib'\n${task('kept')}\n${task('edited')}`,
    'vitest.config.js': 'export default { test: { provide: { size: 1 } } }',
  }
  const [base, head] = [0, 1].map((side) => projectWith({ vitest: 'vitest' }, version(files, side)))
  // With a clock that stands still, the short check cannot be upset.
  const run = (...more) =>
    field(
      head.run([
        '--against',
        base.cwd,
        '--processes',
        '1',
        '--overwrite',
        '--node-option=--require=./probe.cjs',
        ...more,
      ]),
      'sameCode',
    )
  expect(run()).toEqual({ 'a.bench.ts > kept': true, 'a.bench.ts > edited': false })
  writeFiles(head.cwd, { 'vitest.config.js': 'export default { test: { provide: { size: 2 } } }' })
  expect(run('--filter', 'kept')).toEqual({ 'a.bench.ts > kept': false })
})
