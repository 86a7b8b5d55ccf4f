import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { fruitlessText } from '../../src/report/wording/search.js'
import { commandsIn } from '../../src/runner/discovery/search/command-line.js'
import { leftOutOfFolder } from '../../src/runner/discovery/search/named-folder.js'
import { search } from '../../src/runner/discovery/search/search.js'
import { tempDir, writeFiles } from '../support/index.js'

const TIMED = 'const t = performance.now()\nwork()\nconsole.log("work", performance.now() - t, "ms")\n'
const HARNESS = "import { Bench } from 'tinybench'\nawait new Bench().add('a', () => {}).run()\n"
const FS = "import fs from 'node:fs'\n"
const SPAWN = "import { fork } from 'node:child_process'\n"

/** A tree whose files under `dist` are ignored. */
function treeOf(files, scripts = {}) {
  const all = { 'package.json': JSON.stringify({ name: 'own', scripts }), ...files }
  const root = writeFiles(tempDir(), all)
  return { root, cwd: root, files: Object.keys(all).filter((file) => !file.startsWith('dist/')) }
}

function roles(files, scripts?) {
  const { chosen, leftOut } = search(treeOf(files, scripts))
  return Object.fromEntries([
    ...chosen.map(({ path }) => [path, 'chosen']),
    ...leftOut.map(({ path, why }) => [path, why]),
  ])
}

test('it looks in benchmark folders and files, but not in the library or in other projects', () => {
  const found = [
    'bench.js',
    'bench/a.js',
    'benchmarks/deep/a.ts',
    'packages/p/benchmark/a.js',
    'test/bench/a.js',
  ]
  const others = [
    'a.js',
    'src/commands/benchmark.js',
    'lib/bench/a.js',
    'vendor/p/bench/a.js',
    'workbench/a.js',
  ]
  const files = Object.fromEntries([...found, ...others].map((path) => [path, TIMED]))
  expect(Object.keys(roles(files))).toEqual(found)
})

test.each([
  ['chosen', HARNESS],
  ['chosen', "const bench = require('nanobench')\nbench('a', (b) => b.end())"],
  ['chosen', "import { bench } from 'node:bench'\nbench('a', () => {})"],
  ['chosen', "const b = require('benny')\nmodule.exports = b.suite('a')"],
  ['chosen', "import { bench } from 'vitest'\nbench('a', () => {})"],
  ['chosen', "console.time('a'); work(); console.timeEnd('a')"],
  ['chosen', "performance.measure('a', 'from')"],
  ['chosen', 'const start = new Date(); work(); const end = new Date(); console.log(end - start)'],
  ['chosen', 'const end = Date.now() + 500; while (Date.now() < end) n++; console.log(n)'],
  ['chosen', `export function main(): void {\n${TIMED}}\nif (import.meta.main) main()`],
  ['chosen', `${FS}const sink = '/dev/null'\nfs.createWriteStream(sink)\n${TIMED}`],
  ['chosen', `${FS}const dir = fs.mkdtempSync('x')\nfs.writeFileSync(dir + '/a', '')\n${TIMED}`],
  ['chosen', `${FS}${TIMED}fs.writeFileSync('results.json', text)`],
  [
    'chosen',
    `${FS}${TIMED}const rows = []\nrows.push(performance.now() - t)\nfs.writeFileSync('a.json', rows.join())`,
  ],
  ['chosen', `${FS}fs.writeFileSync('input.json', '')\n${HARNESS}`],
  ['chosen', `const server = make().listen(0)\n${TIMED}server.close()`],
  ['untimed', "// console.time('a'); console.timeEnd('a')\nconsole.log('performance.now()')"],
  ['untimed', 'console.log(new Date().toISOString(), Date.now())'],
  ['untimed', "import { test } from 'vitest'\ntest('a', () => {})"],
  ['helper', `export function time() {\n${TIMED}}`],
  ['helper', `const { Bench } = require('tinybench')\nconst bench = new Bench()\nmodule.exports = { bench }`],
  ['generator', `${FS}fs.writeFileSync('big.json', '')`],
  ['generator', `${FS}${TIMED}const result = make()\nfs.writeFileSync('big.json', result)`],
  ['generator', `${FS}function make() {\n${TIMED}return []\n}\nfs.writeFileSync('big.json', make())`],
  ['generator', `${FS}${TIMED}fs.writeFileSync('big.json', JSON.stringify({ at: Date.now() }))`],
  ['generator', `import { rm } from 'node:fs/promises'\n${TIMED}await rm('cache', { recursive: true })`],
  ['generator', `import { execSync } from 'node:child_process'\n${TIMED}execSync('curl -O ' + url)`],
  ['server', `createServer(() => {\n${TIMED}}).listen(3000)`],
  [
    'server',
    `const s = createServer(() => {\n${TIMED}}).listen(3000)\nprocess.on('SIGTERM', () => s.close())`,
  ],
  ['started', `${TIMED}parentPort.postMessage(1)`],
  ['foreign', `${TIMED}document.body.append('done')`],
  ['foreign', "Deno.bench('a', () => {})"],
])('%s: %s', (role, code) => {
  expect(roles({ 'bench/a.ts': code })).toEqual({ 'bench/a.ts': role })
})

describe('among other files', () => {
  test.each([
    [
      `${FS}import { Bench } from 'tinybench'\nexport const run = () => new Bench().run()\nexport function save() {\nfs.writeFileSync('big.json', '')\n}`,
      (name) => `import { ${name} } from './shared.js'\n`,
    ],
    [
      `const fs = require('fs')\nmodule.exports = {\nrun() {\n${TIMED}},\nsave: () => fs.writeFileSync('big.json', '')\n}`,
      (name) => `const { ${name} } = require('./shared')\n`,
    ],
  ])('only the part of a helper that a file uses counts', (shared, take) => {
    const files = {
      'bench/shared.js': shared,
      'bench/a.js': `${take('run')}run()`,
      'bench/b.js': `${take('save')}function run() { save() }\nrun()`,
    }
    expect(roles(files)).toEqual({
      'bench/a.js': 'chosen',
      'bench/b.js': 'generator',
      'bench/shared.js': 'helper',
    })
  })

  test('a bundled rival or a large table is no part of the benchmark that imports it', () => {
    const table = `module.exports = {${'key: 1,'.repeat(200_000)}}`
    const files = {
      'bench/a.js': `require('./big')\n${TIMED}`,
      'bench/big.js': `${FS}fs.rmSync('a')\n${table}`,
    }
    expect(roles(files)).toEqual({ 'bench/a.js': 'chosen', 'bench/big.js': 'helper' })
  })

  test("the library's clock does not make a benchmark", () => {
    expect(roles({ 'bench.js': "import './index.js'", 'index.js': TIMED })).toEqual({ 'bench.js': 'untimed' })
  })

  test.each([
    [`${SPAWN}fork('./a.js')`, TIMED, 'runner', 'chosen'],
    [`${SPAWN}${FS}${TIMED}for (const file of fs.readdirSync('.')) fork(file)`, HARNESS, 'runner', 'chosen'],
    [`${FS}for (const file of fs.readdirSync('.')) await import(file)`, TIMED, 'runner', 'chosen'],
    ["import './a.js'", TIMED, 'chosen', 'helper'],
    [`${SPAWN}fork('./a.js', ['big'])`, `use(process.argv[2])\n${TIMED}`, 'chosen', 'started'],
    ["new Worker(new URL('a.js', import.meta.url))", `use(workerData)\n${TIMED}`, 'chosen', 'started'],
    [`${FS}fs.readFileSync('bench/a.js')\n${HARNESS}`, TIMED, 'chosen', 'data'],
  ])('nothing is measured twice: %s', (index, a, ...expected) => {
    const found = roles({ 'bench/index.js': index, 'bench/a.js': a })
    expect([found['bench/index.js'], found['bench/a.js']]).toEqual(expected)
  })
})

describe('package scripts', () => {
  const chosenBy = (scripts, more = {}) =>
    search(treeOf({ 'speed/a.ts': TIMED, ...more }, scripts)).chosen.map(({ path, invocation, steps }) => ({
      path,
      ...invocation,
      steps,
    }))
  const PLAIN = { path: 'speed/a.ts', nodeOptions: [], args: [], env: {}, cwd: '.', steps: [] }

  test.each([
    [{ perf: 'node speed/a > out.txt 2>&1' }, {}],
    [{ bench: 'node --import tsx --inspect speed/a.ts | tee out' }, {}],
    [
      { bench: 'npx tsx --no-opt -r ./x.js speed/a.ts "a b" $SIZE' },
      { nodeOptions: ['--no-opt', '--require=./x.js'], args: ['a b'] },
    ],
    [{ 'test:perf': 'ts-node -T -P b.json speed/a.ts' }, { env: { TSX_TSCONFIG_PATH: 'b.json' } }],
    [
      { bench: "cross-env N=5 NODE_OPTIONS='--no-opt' node speed/a.ts" },
      { env: { N: '5' }, nodeOptions: ['--no-opt'] },
    ],
    [{ bench: 'export N=5; cd speed && node a.ts' }, { env: { N: '5' }, cwd: 'speed' }],
    [
      { bench: 'N=5 npm run -s go -- --big', go: 'node speed/a.ts 1' },
      { env: { N: '5' }, args: ['1', '--big'] },
    ],
    [{ bench: 'run-s go:*', 'go:a': 'yarn last 2', last: 'node speed/a.ts' }, { args: ['2'] }],
    [{ 'bench:big': 'node speed/a.ts big', bench: 'npm run bench && node speed/a.ts' }, {}],
    [
      { prebench: 'tsc', bench: 'npm i && (cd speed; make) && node speed/a.ts' },
      { steps: ['npm run prebench', '(cd speed && make)'] },
    ],
  ])('%j', (scripts, expected) => {
    expect(chosenBy(scripts)).toEqual([{ ...PLAIN, ...expected }])
  })

  test("a workspace's file starts in its package", () => {
    const files = { 'p/package.json': '{}', 'p/bench/a.js': TIMED }
    expect(chosenBy({}, files)).toEqual([{ path: 'p/bench/a.js', cwd: 'p', steps: [] }])
  })

  test('a built file stands for its source', () => {
    const files = { 'bench/b.ts': TIMED, 'dist/bench/b.js': TIMED }
    expect(chosenBy({ bench: 'node dist/bench/b.js 1' }, files)).toEqual([
      { ...PLAIN, path: 'bench/b.ts', args: ['1'] },
    ])
  })

  test.each([
    { prebench: 'node bench/b.js' },
    { 'bench:fixtures': 'node bench/b.js' },
    { 'bench:build': 'node tools/b.js' },
    { bench: 'npm run make && node bench/a.js', make: 'node tools/b.js' },
  ])('a file that only prepares is left out, although it times itself: %j', (scripts) => {
    const other = JSON.stringify(scripts).match(/\w+\/b\.js/)[0]
    expect(roles({ 'bench/a.js': TIMED, [other]: TIMED }, { bench: 'node bench/a.js', ...scripts })).toEqual({
      'bench/a.js': 'chosen',
      [other]: 'generator',
    })
  })

  test('the one file of "npm run bench" may make its own input, and one of two may not', () => {
    const files = { 'bench/a.js': `${FS}fs.writeFileSync('big', '')\n${TIMED}`, 'bench/b.js': TIMED }
    expect(roles(files, { bench: 'node bench/a.js' })['bench/a.js']).toBe('chosen')
    expect(roles(files, { bench: 'node bench/a.js && node bench/b.js' })['bench/a.js']).toBe('generator')
  })

  test('a quoted separator is text', () => {
    expect(commandsIn(`a "b && c" 'd $e'\\ f || g`).map(({ words }) => words)).toEqual([
      ['a', 'b && c', 'd $e f'],
      ['g'],
    ])
  })
})

test('where nothing is found, the message says where it looked', () => {
  expect(fruitlessText(search(treeOf({})))).toMatch(
    /no bench, benchmark or benchmarks folder, and no bench or perf script/,
  )
  expect(fruitlessText(search(treeOf({ 'bench/a.js': 'work()' }, { perf: 'make perf' })))).toMatch(
    /no benchmark in bench, .* "npm run perf"; left out bench\/a.js .* pass --command "npm run perf" --reported$/,
  )
})

test('a named folder loses its generators and servers, and nothing that may have tasks', () => {
  const WRITE = `${FS}fs.writeFileSync('big', '')\n`
  const files = {
    'imported.js': HARNESS,
    'importing.js': "import './imported.js'",
    'computed.js': `${WRITE}await import(process.env.HARNESS)`,
    'aliased.js': `${WRITE}import { suite } from '@/harness'`,
    'a.bench.js': WRITE,
    'plain.js': 'work()',
    'big.js': `${WRITE}${TIMED}import { encode } from 'own'`,
    'generate.js': `${WRITE}import { encode } from '@/lib'`,
    'serve.js': 'createServer().listen(3000)',
  }
  const tree = treeOf(
    Object.fromEntries(Object.entries(files).map(([name, code]) => [join('speed', name), code])),
  )
  expect(leftOutOfFolder(tree.files.slice(1), tree)).toEqual([
    { path: 'speed/big.js', why: 'generator' },
    { path: 'speed/generate.js', why: 'generator' },
    { path: 'speed/serve.js', why: 'server' },
  ])
})
