import { describe, expect, test } from 'vitest'
import { alignNames } from '../../src/interchange/align.js'
import { loadRun } from '../../src/recordings/load.js'
import { fixture, recordRun, tempDir } from '../support/index.js'
import {
  exportPath,
  goLines as go,
  hyperfine,
  judge,
  quiet,
  read,
  readPath,
  stored,
  vitest4,
  vitest5,
} from './support.js'

describe('Go', () => {
  test.each([
    [
      'a namesake in a new package',
      go({ P: 1, Q: 1 }, 'ex/a'),
      go({ P: 5, Q: 1 }, 'ex/a') + go({ P: 1 }, 'ex/b'),
      { 'ex/a > BenchmarkP': 'slower', 'ex/b > BenchmarkP': 'added', BenchmarkQ: 'unchanged' },
    ],
    [
      'one name in another package',
      go({ P: 1 }, 'ex/a'),
      go({ P: 5 }, 'ex/b'),
      { 'ex/a > BenchmarkP': 'removed', 'ex/b > BenchmarkP': 'added' },
      /no match for "BenchmarkP"/,
    ],
    ['a side without "pkg:"', go({ P: 1 }), go({ P: 5 }, 'ex/b'), { BenchmarkP: 'slower' }],
    [
      'a renamed module',
      go({ P: 1 }, 'old/m/a') + go({ P: 9 }, 'old/m/b'),
      go({ P: 9 }, 'new/b') + go({ P: 5 }, 'new/a'),
      { 'new/a > BenchmarkP': 'slower', 'new/b > BenchmarkP': 'unchanged' },
      /old\/m\/ and new\//,
    ],
    [
      'a renamed module with a package at its root',
      go({ P: 1 }, 'ex/old') + go({ Q: 1 }, 'ex/old/util'),
      go({ P: 5 }, 'ex/new') + go({ Q: 1 }, 'ex/new/util'),
      { BenchmarkP: 'slower', BenchmarkQ: 'unchanged' },
      /ex\/old\/ and ex\/new\//,
    ],
    [
      'a renamed module of one package',
      go({ P: 1, Q: 1 }, 'ex/old'),
      go({ P: 5, Q: 1 }, 'ex/new'),
      { BenchmarkP: 'slower', BenchmarkQ: 'unchanged' },
      /ex\/old and ex\/new/,
    ],
    [
      'a package that moved',
      go({ P: 1 }, 'ex/parser') + go({ Q: 1 }, 'ex/b'),
      go({ P: 5 }, 'ex/internal/parser') + go({ Q: 1 }, 'ex/b'),
      { BenchmarkP: 'slower', BenchmarkQ: 'unchanged' },
      /ex\/parser and ex\/internal\/parser/,
    ],
    [
      'a version on gopkg.in',
      go({ P: 1 }, 'gopkg.in/y.v2'),
      go({ P: 5 }, 'gopkg.in/y.v3'),
      { BenchmarkP: 'slower' },
      /v2 and/,
    ],
    [
      'one size a side, on one CPU',
      go({ 'S/n-64': 1 }),
      go({ 'S/n-512': 5 }),
      { 'BenchmarkS/n-64': 'removed', 'BenchmarkS/n-512': 'added' },
    ],
    [
      'a new major version',
      go({ P: 1 }, 'ex/m'),
      go({ P: 5 }, 'ex/m/v2'),
      { BenchmarkP: 'slower' },
      /ex\/m and ex\/m\/v2/,
    ],
    [
      'a major version beside the old',
      go({ P: 1 }, 'ex/m'),
      go({ P: 1 }, 'ex/m') + go({ P: 5 }, 'ex/m/v2'),
      { 'ex/m > BenchmarkP': 'unchanged', 'ex/m/v2 > BenchmarkP': 'added' },
    ],
    [
      'other machines',
      go({ 'P-8': 1, 'S/n-8-8': 1, 'S/n#01-8': 2 }),
      go({ 'P-4': 5, 'S/n-8-4': 1, 'S/n#01-4': 2 }),
      { 'BenchmarkP-4': 'slower', 'BenchmarkS/n-8-4': 'unchanged', 'BenchmarkS/n#01-4': 'unchanged' },
      /GOMAXPROCS changed from 8 to 4,/,
    ],
    [
      'a machine with one CPU',
      go({ 'S/n': 1, 'S/n-2': 2, 'S/n-4': 4 }),
      go({ 'S/n-2': 1, 'S/n-2-2': 2, 'S/n-4-2': 4 }),
      { 'BenchmarkS/n-2': 'unchanged', 'BenchmarkS/n-2-2': 'unchanged', 'BenchmarkS/n-4-2': 'unchanged' },
      /from 1 to 2/,
    ],
    [
      'one CPU, and one size',
      go({ 'S/n-8-4': 1 }),
      go({ 'S/n-8': 5 }),
      { 'BenchmarkS/n-8': 'slower' },
      /from 4 to 1/,
    ],
    [
      'sizes that differ, on one CPU',
      go({ P: 1, 'S/n-8': 1 }),
      go({ P: 1, 'S/n-16': 5 }),
      { BenchmarkP: 'unchanged', 'BenchmarkS/n-8': 'removed', 'BenchmarkS/n-16': 'added' },
    ],
    [
      'a new size that ends as GOMAXPROCS does',
      go({ 'S/n-8': 1 }),
      go({ 'S/n-8': 1, 'S/n-8-8': 5 }),
      { 'BenchmarkS/n-8': 'unchanged', 'BenchmarkS/n-8-8': 'added' },
    ],
    [
      '-cpu lists',
      go({ P: 4, 'P-2': 2, 'P-4': 1 }),
      go({ P: 4, 'P-2': 9, 'P-8': 1 }),
      {
        BenchmarkP: 'unchanged',
        'BenchmarkP-2': 'slower',
        'BenchmarkP-4': 'removed',
        'BenchmarkP-8': 'added',
      },
    ],
    [
      'a list against one of its members',
      go({ P: 4, 'P-2': 2 }),
      go({ 'P-2': 2 }),
      { BenchmarkP: 'removed', 'BenchmarkP-2': 'unchanged' },
    ],
    [
      'a list against none of them',
      go({ 'P-8': 1 }),
      go({ P: 4, 'P-2': 2 }),
      { BenchmarkP: 'added', 'BenchmarkP-2': 'added', 'BenchmarkP-8': 'removed' },
    ],
    [
      'a failure without the suffix',
      go({ 'P-2': 1, 'Q-2': 1 }),
      `${go({ 'Q-2': 1 })}--- FAIL: BenchmarkP\n`,
      { 'BenchmarkP-2': 'failed', 'BenchmarkQ-2': 'unchanged' },
    ],
    [
      'a failure on another machine',
      go({ 'P-8': 1 }),
      '--- FAIL: BenchmarkP-2\n',
      { 'BenchmarkP-2': 'failed' },
      /8 to 2/,
    ],
    [
      'a parent that fails',
      go({ 'S/a-2': 1, 'S/b-2': 1, 'Sort-2': 1 }),
      `${go({ 'S/a-2': 1 })}--- FAIL: BenchmarkS\n`,
      { 'BenchmarkS/a-2': 'unchanged', 'BenchmarkS/b-2': 'failed', 'BenchmarkSort-2': 'removed' },
    ],
    [
      'a failure in one of two packages',
      go({ 'P-2': 1 }, 'ex/a') + go({ 'P-2': 1 }, 'ex/b'),
      `${go({ 'P-2': 1 }, 'ex/a')}ok  \tex/a\t1s\n--- FAIL: BenchmarkP\nFAIL\tex/b\t1s\n`,
      { 'ex/a > BenchmarkP-2': 'unchanged', 'ex/b > BenchmarkP-2': 'failed' },
    ],
    [
      'a unit test that stops a package',
      go({ P: 1 }, 'ex/a') + go({ Q: 1 }, 'ex/b'),
      `${go({ P: 1 }, 'ex/a')}ok  \tex/a\t1s\n--- FAIL: TestQ (0s)\nFAIL\tex/b\t1s\n`,
      { BenchmarkP: 'unchanged', BenchmarkQ: 'failed' },
    ],
    [
      'a unit test in a package without benchmarks',
      go({ P: 1 }, 'ex/a'),
      `${go({ P: 1 }, 'ex/a')}ok  \tex/a\t1s\n--- FAIL: TestQ (0s)\nFAIL\tex/b\t1s\n`,
      { BenchmarkP: 'unchanged' },
    ],
  ])('%s', async (_, base, head, verdicts, warning = undefined) => {
    expect(await judge(base, head)).toEqual({
      verdicts,
      warnings: warning ? [expect.stringMatching(warning)] : [],
    })
  })

  test('the runs of a history get the names of the last', async () => {
    const texts = [
      go({ 'P-8': 1 }, 'ex/a'),
      go({ P: 1 }, 'ex/a'),
      go({ 'P-4': 1 }, 'ex/a') + go({ 'P-4': 1 }, 'ex/b'),
    ]
    const runs = await Promise.all(texts.map((text) => loadRun([stored(text)], quiet)))
    alignNames(runs)
    const [a, b] = ['ex/a > BenchmarkP-4', 'ex/b > BenchmarkP-4']
    expect(runs.map(({ benchmarks }) => benchmarks.map(({ name }) => name))).toEqual([[a], [a], [a, b]])
  })

  test("two packages in a run's two files stay apart", async () => {
    const { means } = await read({ a: go({ P: 1 }, 'x/util'), b: go({ P: 2 }, 'y/util') })
    expect(means).toEqual({ 'x/util > BenchmarkP': 1003.5, 'y/util > BenchmarkP': 2003.5 })
  })
})

describe('Vitest', () => {
  test.each([
    [
      'two checkouts',
      vitest4(['/base', 'a.js', 'p', 1]),
      vitest4(['C:\\ci\\head', 'a.js', 'p', 5]),
      { 'a.js > p': 'slower' },
    ],
    [
      'projects in another order',
      vitest4(['/base/x', 'a.js', 'p', 1], ['/base/y', 'a.js', 'p', 5]),
      vitest4(['/head/y', 'a.js', 'p', 1], ['/head/x', 'a.js', 'p', 5]),
      { 'x/a.js > p': 'slower', 'y/a.js > p': 'faster' },
    ],
    [
      'one file in two projects',
      vitest4(['/r', 'a.js', 'p', 1, '1_0'], ['/r', 'a.js', 'p', 5, '2_0']),
      vitest4(['/r', 'a.js', 'p', 1, '2_0'], ['/r', 'a.js', 'p', 5, '1_0']),
      { 'a.js > p': 'slower', 'a.js > p #2': 'faster' },
    ],
    [
      'two checkouts, in 5',
      vitest5(['/base/a.js', 1]),
      vitest5(['/ci/head/a.js', 5]),
      { 'g > t > p': 'slower' },
    ],
    [
      'a namesake in a new file, in 5',
      vitest5(['/base/y/a.js', 1]),
      vitest5(['/head/x/a.js', 1], ['/head/y/a.js', 5]),
      { 'x/a.js > g > t > p': 'added', 'y/a.js > g > t > p': 'slower' },
    ],
    [
      'a test that fails, in 5',
      vitest5(['/base/a.js', 1]),
      vitest5(['/head/a.js']),
      { 'g > t > p': 'failed' },
    ],
  ])('%s', async (_, base, head, verdicts) => {
    expect(await judge(base, head)).toEqual({ verdicts, warnings: [] })
  })

  test("Vitest 5's own output, with skipped tests, failed ones and a file that does not load", async () => {
    const { names, failed } = await readPath(fixture('tools/vitest-5.json'))
    expect([names.length, failed]).toEqual([
      9,
      ['x/a.bench.js > g > throws', 'y/a.bench.js > g > throws', 'bad.bench.js'],
    ])
  })

  test('one that threw has failed, and one that is damaged costs no other', async () => {
    const benchmarks = [
      { name: 'threw', error: {}, sampleCount: 0, median: null },
      { name: 'p', mean: 'x', sampleCount: 1 },
      { name: 'p', mean: 1, sampleCount: 1 },
    ]
    const json = JSON.stringify({ files: [{ groups: [{ fullName: 'a', benchmarks }] }] })
    const { means, failed, warnings } = await read(`> vitest bench\n${json}\nDone in 3s\n`)
    expect([means, failed]).toEqual([{ 'a > threw': null, 'a > p #2': 1e6 }, ['a > threw']])
    expect(warnings.join()).toMatch(/"mean" of "a > p" is "x".*outside its JSON/)
  })
})

describe('hyperfine', () => {
  const n = (value) => ({ parameters: { n: value } })
  test.each([
    [
      'a command twice',
      hyperfine(['x', 1], ['x', 2], ['x #2', 3]),
      hyperfine(['x', 1], ['x', 9], ['x #2', 3]),
      { x: 'unchanged', 'x #3': 'slower', 'x #2': 'unchanged' },
    ],
    [
      'one name for all parameters',
      hyperfine(['x', 2, n('2')]),
      hyperfine(['x', 1, n('1')], ['x', 9, n('2')]),
      { 'x (n=1)': 'added', 'x (n=2)': 'slower' },
    ],
    [
      'a parameter that is the side',
      hyperfine(['x', 1, n('main')]),
      hyperfine(['x', 2, n('next')]),
      { x: 'slower' },
    ],
    [
      'an exit code that both ignore',
      hyperfine(['x', 1, { exit_codes: Array(8).fill(1) }]),
      hyperfine(['x', 1, { exit_codes: Array(8).fill(1) }]),
      { x: 'unchanged' },
    ],
    [
      'an exit code that is new',
      hyperfine(['x', 2]),
      hyperfine(['x', 1, { exit_codes: Array(8).fill(1) }]),
      { x: 'failed' },
    ],
    ['a signal', hyperfine(['x', 1]), hyperfine(['x', 1, { exit_codes: [null] }]), { x: 'failed' }],
  ])('%s', async (_, base, head, verdicts) => {
    expect((await judge(base, head)).verdicts).toEqual(verdicts)
  })

  test("a name that is made up gives way to a command's own", async () => {
    const { benchmarks } = await read(hyperfine(['x', 1, n('1')], ['x', 2, n('2')], ['x (n=1)', 3]))
    expect(benchmarks.map(({ name, latency }) => [name, latency.min])).toEqual([
      ['x (n=1) #2', 1e9],
      ['x (n=2)', 2e9],
      ['x (n=1)', 3e9],
    ])
  })
})

describe('names that collide on export', () => {
  const NAMES = ['split " "', 'split "\t"', 'split ","', 'split ";"', 'split_"_"']
  /** Each benchmark takes as many milliseconds as its place in `NAMES`, from 1. */
  const runOf = (names) =>
    recordRun(tempDir(), Object.fromEntries(names.map((name) => [name, [NAMES.indexOf(name) + 1]])))
  const namesByTime = async (names, format) => {
    const { text, warnings } = await exportPath(runOf(names), format)
    expect(warnings).toEqual([expect.stringMatching(/benchmarks would be named/)])
    const { benchmarks } = await read(text)
    return Object.fromEntries(benchmarks.map(({ name, latency }) => [Math.round(latency.mean / 1e6), name]))
  }

  test.each(['go', 'hlog'])(
    'are distinct in %s, and the same whichever others the run has',
    async (format) => {
      const all = await namesByTime(NAMES, format)
      expect(new Set(Object.values(all)).size).toBe(5)
      expect(await namesByTime([NAMES[4], NAMES[1]], format)).toEqual({ 2: all[2], 5: all[5] })
    },
  )

  test("a benchmark is kept apart from another's allocations", async () => {
    const folder = stored({ a: 'BenchmarkA 1 5 ns/op 8 B/op\n', b: hyperfine(['BenchmarkA (allocated)', 1]) })
    const entries = JSON.parse((await exportPath(folder, 'github-action-benchmark')).text)
    expect(new Set(entries.map(({ name }) => name)).size).toBe(3)
  })
})

test('a command whose parameters differ between the sides is matched, aloud', async () => {
  const results = (t) => JSON.stringify({ results: [{ command: 'nap', times: [t, t], parameters: { t } }] })
  expect(await judge(results(1), results(5))).toEqual({
    verdicts: { nap: 'slower' },
    warnings: [expect.stringContaining('parameters of "nap" differ')],
  })
  expect((await judge(results(1), results(1))).warnings).toEqual([])
})
