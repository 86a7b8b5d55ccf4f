// Scripts that time themselves, and commands whose output is read.
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { compare } from '../../src/index.js'
import { judgeOne, pairsOf } from '../analysis/replicates.js'
import { BROWSER } from '../support/browser.js'
import { lacks, ROOT, tempDir } from '../support/index.js'
import { advised, field, project } from '../support/project.js'

const onLinux = process.platform === 'linux'
const codesOf = (result) => result.json().findings.map(({ code }) => code)

function comparing(files, changed = {}) {
  const made = project(files, null)
  made.commit()
  for (const [name, text] of Object.entries(changed)) writeFileSync(join(made.cwd, name), text)
  return made
}

test('printed times and rates are judged in their own direction, whatever their units', async () => {
  const lines = (time, rate) => `console.log('parse: ${time}\\nrender x ${rate}\\nsum 1ms 2ms')`
  const { against, cwd } = comparing(
    { 'a.bench.js': lines('980.0 µs', '1,000 ops/sec') },
    { 'a.bench.js': lines('1.960 ms', '4k ops/s') },
  )
  const result = against(['--processes', '3'])
  expect(field(result, 'ratio')).toEqual({ parse: expect.closeTo(2), render: expect.closeTo(0.25) })
  expect(field(result, 'verdict')).toEqual({ parse: 'slower', render: 'faster' })
  expect(field(result, 'head').render.reported).toEqual({ value: 4000, unit: 'ops/s', better: 'higher' })
  expect(result.stderr).toContain('parse: 1.960 ms, lower is better\nrender: 4k ops/s, higher is better')
  expect([result.json().decided, codesOf(result)]).toEqual([
    false,
    expect.arrayContaining(['ambiguous-line']),
  ])
  const again = await compare(join(cwd, 'out/base'), join(cwd, 'out/head'))
  expect(again.benchmarks.map(({ ratio }) => ratio)).toEqual(Object.values(field(result, 'ratio')))
  expect(Object.keys(field(against(['--filter', 'rend']), 'ratio'))).toEqual(['render'])
})

test('console.time, console.table and measures are read, and a figure that changes its name is not', () => {
  const { run } = comparing({
    'a.bench.js': `console.time('max'); console.timeEnd('max')
console.table([{ name: 'row', 'ops/s': 500 }])
performance.mark('from', { startTime: 1 }); performance.mark('to', { startTime: 4 })
performance.measure('marked', 'from', 'to')
for (const duration of [1, 3]) performance.measure('given', { start: 0, duration })
console.log('pid ' + process.pid + ': 1 ms')`,
  })
  const result = run(['--processes', '2'])
  const figures = field(result, 'reported')
  expect(Object.keys(figures).sort()).toEqual(['given', 'marked', 'max', 'row'])
  expect([figures.given.value, figures.marked.value, figures.row.value]).toEqual([2e6, 3e6, 500])
  expect(codesOf(result)).toEqual(['unstable-name'])
})

test('figures are ranked under their heading, and against their namesakes in rival commands', () => {
  const { run } = comparing({
    'a.bench.js': "console.log('# small\\nx: 1.000 ms\\ny: 2.000 ms\\n# large\\nx: 30.00 ms\\ny: 10.00 ms')",
    one: 'get: 1.000 ms\nset: 4.000 ms',
    two: 'get: 3.000 ms\nset: 2.000 ms',
  })
  const ranked = (...flags) =>
    run(['--rank', '--overwrite', '--processes', '3', ...flags])
      .json()
      .rankings.map(({ group, benchmarks: [first, second] }) => [group, first.name, Math.round(second.ratio)])
  expect(ranked()).toEqual([
    ['a.bench.js > large', 'large > y', 3],
    ['a.bench.js > small', 'small > x', 2],
  ])
  expect(ranked('--reported', '--command', 'cat one', '--command', 'cat two')).toEqual([
    ['get', 'cat one > get', 3],
    ['set', 'cat two > set', 2],
  ])
})

// Each clock should show the time that the script had the core for, and that is what its CPU time says.
const ON_EACH_CLOCK = `import { hrtime } from 'node:process'
const cpu = () => Number(process.getBuiltinModule('fs').readFileSync('/proc/thread-self/schedstat', 'utf8').split(' ')[0]) / 1e6
const clocks = {
  now: () => performance.now(), date: () => Date.now(), made: () => +new Date(), bigint: () => Number(hrtime.bigint()) / 1e6,
  pair: () => hrtime()[0] * 1e3 + hrtime()[1] / 1e6, mark: () => performance.mark('m').startTime,
}
const before = Object.values(clocks).map((read) => read()), start = cpu()
while (cpu() - start < 300);
const used = cpu() - start
Object.entries(clocks).forEach(([name, read], i) => console.log(name + ':', ((read() - before[i]) / used).toFixed(3), 'ms'))
if (new Date(0).constructor !== Date || !(new (class extends Date {})() instanceof Date)) process.exit(1)`

test.runIf(onLinux)('on a shared core, every clock leaves out the other side', () => {
  const result = comparing({ 'a.bench.js': ON_EACH_CLOCK }).against([])
  expect(result.stderr).not.toContain('whole runs')
  const shares = Object.values(field(result, 'head')).map(({ value }) => value / 1e6)
  expect(shares).toEqual(Array(6).fill(expect.toSatisfy((share) => share > 0.7 && share < 1.3)))
})

test.for([
  ['uses other threads', "new (await import('node:worker_threads')).Worker('', { eval: true })"],
  ['waits', 'await new Promise((resolve) => setTimeout(resolve, 400))'],
  [
    'works while a timer runs',
    'let over; setTimeout(() => (over = true), 50); while (!over) await new Promise(setImmediate)',
  ],
  ['reads a clock that perfrec cannot correct', 'process.uptime()'],
])('a script that %s runs whole', ([reason, code], { skip }) => {
  if (!onLinux) skip()
  const { against } = comparing({ 'a.bench.js': `Date.now()\n${code}\nconsole.log('x: 5.000 ms')` })
  expect(against([]).stderr).toMatch(new RegExp(`a.bench.js ${reason}.*, so whole runs will alternate`))
})

test('a script that ran the same code passes at once, and a slower one gets its cause', () => {
  const library = (rounds) =>
    `export function work() { let h = 0; for (let i = 0; i < ${rounds}; i++) h = (h * 31 + i) | 0; return h }`
  const { run, cwd } = comparing({
    'lib.js': `${library(4e7)}\nexport const cost = () => '1.000'`,
    'a.bench.js':
      "import { cost, work } from './lib.js'\nDate.now()\nwork()\nconsole.log('work:', cost(), 'ms')",
  })
  expect(field(run(['--against', 'main']), 'sameCode')).toEqual({ work: true })
  writeFileSync(join(cwd, 'lib.js'), `${library(8e7)}\nexport const cost = () => '2.000'`)
  const [{ verdict, causes }] = run(['--against', 'main', '--overwrite']).json().benchmarks
  expect([verdict, causes[0]]).toEqual([
    'slower',
    expect.objectContaining({ function: 'work', file: 'lib.js' }),
  ])
})

test('equal figures do not pass where they are coarse, or a deadline', () => {
  const judged = (reported, ratios = Array(8).fill(1)) =>
    judgeOne(
      ...pairsOf(ratios).map((side) =>
        side.map((each) => ({ ...each, reported: { unit: 'ns', ...reported } })),
      ),
    )
  expect(judged({ precision: 0.001 })).toMatchObject({ verdict: 'unchanged', warnings: [] })
  expect(judged({ precision: 0.2 })).toMatchObject({
    verdict: 'inconclusive',
    warnings: [expect.stringContaining('steps of 20%')],
  })
  expect(judged({ precision: 0.2 }, Array(8).fill(3)).verdict).toBe('slower')
  expect(judged({ precision: 0.001, polled: true })).toMatchObject({
    verdict: 'inconclusive',
    warnings: [expect.stringContaining('deadline')],
  })
})

test('a command whose figures change in the same wall time is warned of, and the advice judges them', () => {
  const { against } = comparing({ rate: 'digest: 60000 ops/s' }, { rate: 'digest: 6000 ops/s' })
  const flags = ['--command', 'cat rate', '--processes', '3', '--threshold', '1000']
  const warning = against([...flags.slice(0, -1), '500'])
    .json()
    .findings.find(({ code }) => code === 'printed-change')
  expect(warning.message).toContain('digest takes 10 times as long')
  expect(field(against([...flags, ...advised(warning.message)]), 'ratio')).toEqual({
    digest: expect.closeTo(10, 2),
  })
  expect(against(['--command', 'echo done', '--reported'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('prints no figure'),
  })
})

test('a command that gives another answer is warned of, and one that only names its folder is not', () => {
  const { against } = comparing({ answer: '42' }, { answer: '0' })
  const { findings } = against(['--command', 'cat answer', '--command', 'pwd', '--processes', '2']).json()
  expect(findings.filter(({ code }) => code === 'result-differs')).toMatchObject([
    { benchmark: 'cat answer', message: expect.stringContaining('prints 42 in the base, and 0 in the head') },
  ])
})

test('--prepare runs before each execution, in its tree, and its failure is named', () => {
  const { against, cwd } = comparing({ '.gitignore': 'out\nmade\nlog\n' })
  const flags = ['--command', 'mkdir made', '--processes', '2', '--prepare']
  expect(against([...flags, 'rm -rf made; echo >> log']).json().benchmarks[0].head).toMatchObject({
    failed: false,
    processes: 2,
  })
  expect(readFileSync(join(cwd, 'log'), 'utf8')).toBe('\n\n\n')
  expect(against([...flags, 'exit 3']).stderr).toContain('was not run, since --prepare exited with code 3')
})

const RUNTIMES = join(ROOT, 'test/runtimes/node_modules/.bin')
const reportedBy = (files, command, env = {}) =>
  comparing(files).run(['--command', command, '--reported', '--processes', '1'], env)
const OFFLINE = { DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1', PATH: `${RUNTIMES}:${process.env.PATH}` }
const lacksRuntimes = !existsSync(RUNTIMES) && !process.env.CI

test.skipIf(lacksRuntimes)('deno bench, by the advice for its file', () => {
  const { run } = comparing({
    'a.bench.js': "Deno.bench('sum 10', { n: 5, warmup: 1 }, () => { Math.random() })",
  })
  const flags = advised(run([]).stderr)
  const result = run([...flags, '--processes', '1'], { ...OFFLINE, DENO_DIR: tempDir() })
  expect(field(result, 'reported')).toEqual({
    'sum 10': expect.objectContaining({ unit: 'ns', better: 'lower' }),
  })
})

test.skipIf(lacksRuntimes)('a Bun script', () => {
  const files = {
    'a.js':
      "console.time('nap'); await Bun.sleep(30); console.timeEnd('nap'); console.table([{ name: 'row', ms: 1.5 }])",
  }
  const { nap, row } = field(reportedBy(files, 'bun --no-install a.js', OFFLINE), 'reported')
  expect([nap.value > 25e6, row.value]).toEqual([true, 1.5e6])
})

test.skipIf(lacks('go', 'version'))('go test -bench, with its other units', { timeout: 180_000 }, () => {
  const files = {
    'go.mod': 'module example.test/a\n\ngo 1.19\n',
    'a_test.go':
      'package a\nimport "testing"\nfunc BenchmarkA(b *testing.B) { b.ReportMetric(7.5, "ns/op"); b.ReportMetric(3, "rows/op") }',
  }
  const env = { GOFLAGS: '', GOPROXY: 'off', GOTOOLCHAIN: 'local', GOWORK: 'off' }
  const result = reportedBy(files, 'go test -vet=off -bench=. -benchtime=10x -count=2 -cpu=1', env)
  expect(result.json().benchmarks).toMatchObject([
    {
      name: 'BenchmarkA',
      processes: 1,
      reported: { value: expect.closeTo(7.5, 2) },
      units: { 'rows/op': 3 },
    },
  ])
})

test.skipIf(BROWSER === undefined && !process.env.CI)('a page in Chromium', () => {
  const files = {
    'page.html': "<script>console.log('layout:', (1250).toLocaleString('en'), 'ops/s')</script>",
    'open.js': `import { chromium } from ${JSON.stringify(join(ROOT, 'node_modules/playwright-core/index.mjs'))}
const browser = await chromium.launch({ executablePath: ${JSON.stringify(BROWSER)}, args: ['--disable-gpu', '--disable-quic'] })
const page = await browser.newPage()
page.on('console', (message) => console.log(message.text()))
await page.goto(new URL('page.html', import.meta.url).href)
await browser.close()`,
  }
  expect(field(reportedBy(files, 'node open.js'), 'reported')).toEqual({
    layout: { value: 1250, unit: 'ops/s', better: 'higher' },
  })
})
