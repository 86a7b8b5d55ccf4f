import { describe, expect, test } from 'vitest'
import { summarize } from '../../src/index.js'
import { loadRun } from '../../src/recordings/load.js'
import { runPage } from '../../src/report/html/run-page.js'
import { renderMarkdown } from '../../src/report/markdown.js'
import { summaryBlocks } from '../../src/report/summary-view.js'
import { fixture, range } from '../support/index.js'
import { exportPath, quiet, read, readPath, stored } from './support.js'

const HEADER = 'goos: linux\ngoarch: amd64\npkg: ex/a\n'
const A = 'BenchmarkA-2   \t     100\t        10.00 ns/op\n'
const FIGURES = '     200\t        20.00 ns/op\n'
const OK = 'PASS\nok  \tex/a\t0.1s\n'
const FAIL = 'exit status 1\nFAIL\tex/a\t0.1s\n'
const BOTH = { 'BenchmarkA-2': 10, 'BenchmarkB-2': 20 }
const event = (Package, Output) => `${JSON.stringify({ Action: 'output', Package, Output })}\n`

describe('what a benchmark prints', () => {
  test.each([
    'benchmark data ready\n',
    'Benchmarking 5 10 ns\n',
    'Benchmark data ready\n',
    'BenchmarkB starting\n',
    'recovered from panic: x\n',
    'panic: x\n\ngoroutine 1 [running]:\nex/a.BenchmarkB(0x1)\n',
    'fatal error: x\nFAIL\nexit status 1\n',
    '--- FAIL: BenchmarkOther\n--- FAIL: TestOther (0.00s)\n',
    'PASS\nok then 5s\n',
    'pkg: other\ncpu: 50%\n',
    '\n3\t4 rows\n',
    '{"results": 3}\n{"level":"info"}\n',
    '1,2,3,HISTORYOFTHINGS\n',
    'caf\xe9 \x00\x01\n',
    '\x16\x00\x00\x00\x07_id\x00\n',
    'BenchmarkB 1 5 rows\nBenchmarkB 200 5 rows\n',
  ])('%j changes nothing', async (printed) => {
    const text = `${printed}${HEADER}${A}${printed}BenchmarkB-2   \t${printed}${FIGURES}${OK}`
    const path = stored(Buffer.from(text, 'latin1'))
    const { means, failed, warnings } = await readPath(path)
    expect([means, failed, warnings]).toEqual([BOTH, [], []])
    expect((await exportPath(path, 'go')).text.match(/^pkg.*/gm)).toEqual(['pkg: ex/a'])
  })

  test.each([
    [`BenchmarkB-2   \t..${FIGURES}`, 1],
    [`BenchmarkB-2   \t17${FIGURES}`, 1],
    [`BenchmarkB\n..BenchmarkB-2   \t${FIGURES}`, 0],
    [
      `BenchmarkB-2   \t${FIGURES}--- BENCH: BenchmarkB-2\n    a_test.go:7: x\n        BenchmarkC 1 2 ns/op\n`,
      0,
    ],
    [`BenchmarkB-2   \t${FIGURES}BenchmarkSkips-2   \t       0\t      NaN ns/op\n`, 0],
  ])('the figures in %j are read', async (lines, warningCount) => {
    const { means, benchmarks, warnings } = await read(HEADER + A + lines + OK)
    expect([means, benchmarks[1].iterations, warnings.length]).toEqual([BOTH, 200, warningCount])
  })

  test.each([
    'BenchmarkB-2 10 1,726 ns/op',
    'BenchmarkB-2 10 -5 ns/op',
    'BenchmarkB-2 10 1e30 ns/op',
    'BenchmarkB-2   \t     200',
    'BenchmarkA-2   \t     100\t        10.00 ns/o',
    'BenchmarkCaf\xe9 1 5 ns/op',
  ])('%j costs only itself, unless strict', async (line) => {
    const content = Buffer.from(`${A}${line}\n${A}`, 'latin1')
    const { means, warnings } = await read(content)
    expect([means, warnings]).toEqual([
      { 'BenchmarkA-2': 10 },
      [expect.stringMatching(/input.txt: .*; skipped$/)],
    ])
    await expect(read(content, { strict: true })).rejects.toThrow(/input.txt: /)
  })

  test('many bad lines are counted', async () => {
    const { warnings } = await read(A + 'BenchmarkB 1 x ns/op\n'.repeat(100))
    expect(warnings.slice(5)).toEqual([expect.stringContaining('and 95 more')])
  })
})

describe('failures', () => {
  test.each([
    ['a repeat, though Go says ok', `BenchmarkA-2   \t--- FAIL: BenchmarkA-2\n${OK}`, ['BenchmarkA-2']],
    [
      'a sub-benchmark',
      `--- FAIL: BenchmarkB/x/y\n--- FAIL: BenchmarkB/x\n--- FAIL: BenchmarkB\n${FAIL}`,
      ['BenchmarkB/x/y'],
    ],
    ['an exit', `BenchmarkB-2   \t${FAIL}`, ['BenchmarkB-2']],
    ['a kill', 'BenchmarkB-2   \tsignal: killed\n', ['BenchmarkB-2']],
    ['TestMain, after the benchmarks', `PASS\n${FAIL}`, ['go test']],
    ['the build of another package', `${OK}FAIL\tex/b [build failed]\nFAIL\n`, ['go test']],
    ['a unit test of another package', `${OK}--- FAIL: TestB (0.00s)\nFAIL\nFAIL\tex/b\t0.1s\nFAIL\n`, []],
  ])('of %s', async (_, rest, failed) => {
    expect((await read(HEADER + A + rest)).failed).toEqual(failed)
  })

  test('a run in which only a unit test ran has failed', async () => {
    const { benchmarks } = await read(`--- FAIL: TestA (0.00s)\nFAIL\n${FAIL}`)
    expect(benchmarks).toMatchObject([{ name: 'go test', failure: 'TestA failed in ex/a' }])
  })

  // Both are real output, of one module with a package for each way to fail.
  const early = ['BenchmarkEarly', 'BenchmarkLate-2', 'BenchmarkSub/bad', 'BenchmarkPanic-2']
  test.each([
    ['go-1.19-failures.txt', [...early, 'BenchmarkFirstPanic-2', 'BenchmarkExit-2', 'BenchmarkOnly'], 14],
    [
      'go-1.26-failures.jsonl',
      [
        'ex/a > go test',
        ...early,
        'ex/d > go test',
        'BenchmarkFirstPanic',
        'BenchmarkExit',
        'BenchmarkOnly/s',
      ],
      4,
    ],
  ])('in %s', async (file, expected, passed) => {
    const { names, failed, warnings } = await readPath(fixture(`tools/${file}`))
    expect([failed, names.length - failed.length]).toEqual([expected, passed])
    expect(warnings.join('\n')).toMatch(/TestBad failed in ex\/c.*\nTestP failed in ex\/i/)
  })
})

describe('go test -json', () => {
  test('pieces of packages may be mixed, with other lines between them', async () => {
    const { means, failed, warnings } = await read(
      [
        'go: downloading x v1.0.0\n',
        event('ex/a', 'BenchmarkX-2   \t'),
        event('ex/b', 'Benchmark'),
        '{"Action":"output","Package":"ex/c","Outp\n',
        event('ex/b', 'X-2   \t'),
        event('ex/a', '     100\t        10.00 ns/op\n'),
        event('ex/b', FIGURES),
        'FAIL\tex/d [build failed]\n',
      ].join(''),
    )
    expect(means).toEqual({ 'ex/a > BenchmarkX-2': 10, 'ex/b > BenchmarkX-2': 20, 'go test': null })
    expect([failed, warnings]).toEqual([
      ['go test'],
      [expect.stringContaining('line 4 is not a whole event')],
    ])
  })

  test("a package's last event settles it, where its text does not", async () => {
    const text = (Action) =>
      event('ex/a', `${A}BenchmarkB\npanic: x\n`) + JSON.stringify({ Action, Package: 'ex/a' })
    expect([(await read(text('pass'))).failed, (await read(text('fail'))).failed]).toEqual([
      [],
      ['BenchmarkB'],
    ])
  })
})

describe('units', () => {
  const TEXT = `Unit rows/op better=higher
pkg: ex/a
BenchmarkLoad-2\t10\t5 ns/op\t12.5 MB/s\t3 rows/op\t64 B/op\t1 allocs/op
BenchmarkLoad-2\t10\t5 ns/op\t12.5 MB/s\t4 rows/op\t64 B/op\t2 allocs/op
BenchmarkTail-2\t10\t-1.5 <p99>\t2e-7 constructor
pkg: ex/b
BenchmarkLoad-2\t10\t7 ns/op
`

  test('each is kept, and a benchmark may have no time', async () => {
    const { benchmarks } = await read(TEXT)
    expect(benchmarks.map(({ units, allocated, latency }) => [units, allocated, latency.mean])).toEqual([
      [{ 'MB/s': 12.5, 'rows/op': 3.5, 'B/op': 64, 'allocs/op': 1.5 }, 64, 5],
      [{ '<p99>': -1.5, constructor: 2e-7 }, null, null],
      [undefined, null, 7],
    ])
  })

  test('sec/op is a time, a "Unit" line may come last, and NaN costs only its unit', async () => {
    const path = stored('BenchmarkA 1 0.5 sec/op NaN x 2 y\nUnit y assume=exact better=lower\n')
    const [replicate] = (await loadRun([path], quiet)).benchmarks[0].replicates
    expect([replicate.measurements.totals.dur, [...replicate.units], [...replicate.better]]).toEqual([
      5e8,
      [['y', 2]],
      [['y', 'lower']],
    ])
  })

  test('tables and the page show them', async () => {
    const path = stored(
      `${TEXT}BenchmarkWide 1 ${range(3)
        .map((i) => `${i} u${i}`)
        .join(' ')}\n`,
    )
    const blocks = summaryBlocks(await summarize(path, quiet))
    expect(
      blocks.filter(({ header }) => header?.[0] === 'units').map(({ header, rows }) => [header, ...rows]),
    ).toEqual([
      [
        ['units', 'MB/s', 'rows/op', 'B/op', 'allocs/op', '<p99>', 'constructor'],
        ['ex/a > BenchmarkLoad-2', '12.5', '3.5', '64', '1.5', '-', '-'],
        ['BenchmarkTail-2', '-', '-', '-', '-', '-1.5', '2.00e-7'],
      ],
      [
        ['units', 'u0', 'u1', 'u2'],
        ['BenchmarkWide', '0', '1', '2'],
      ],
    ])
    const page = runPage('x', await loadRun([path], { ...quiet, overTime: true }))
    expect(page).toContain('3.5 rows/op')
    expect(page + renderMarkdown(blocks)).not.toMatch(/(?<!\\)<p99>/)
  })

  test('the export is the same text, and formats of times say what they leave out', async () => {
    expect(await exportPath(stored(TEXT), 'go')).toEqual({ text: TEXT, warnings: [] })
    expect((await exportPath(stored(TEXT), 'bencher')).warnings).toEqual([
      '"BenchmarkTail-2" has no time, and is left out',
    ])
  })
})

test('figures that a benchmark prints give way to those that Go does', async () => {
  const printed = '200\t5000000 ns/op in the server\n'
  const { means } = await read(`${HEADER}${A}BenchmarkB-2   \t${printed}${printed}${FIGURES}${OK}`)
  expect(means).toEqual(BOTH)
})

test.each([
  (i) => `2026-01-01T00:00:${10 + i}.${7 * i}Z `,
  (i) => `bench (1.19)\tRun go test\t2026-01-01T00:00:${10 + i}Z `,
  () => 'bench-1  | ',
])("a log's prefix hides no package and no failure", async (prefixOf) => {
  const text = `${HEADER}${A}${OK}${(HEADER + A + FAIL).replaceAll('ex/a', 'ex/b')}`
  const prefixed = text.split('\n').map((line, i) => prefixOf(i) + line)
  const [plain, logged] = [await read(text), await read(prefixed.join('\n'))]
  expect([plain.names.length, plain.failed.length]).toEqual([3, 1])
  expect([logged.means, logged.failed]).toEqual([plain.means, plain.failed])
})
