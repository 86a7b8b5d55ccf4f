import { join } from 'node:path'
import { expect, test } from 'vitest'
import { Gate } from '../../src/analysis/verdicts/gate.js'
import { compare } from '../../src/index.js'
import { loadHistory } from '../../src/recordings/history.js'
import { range } from '../support/index.js'
import { goLines, hyperfine, quiet, stored } from './support.js'

test('a comparison aligns the names of two globs, and carries the warnings', async () => {
  const folder = stored({
    'base-1.txt': goLines({ 'P-8': 1 }, 'ex/a'),
    'head-1.txt': goLines({ 'P-4': 5 }, 'ex/a') + goLines({ 'P-4': 1 }, 'ex/b'),
  })
  expect(await compare(join(folder, 'base-*'), join(folder, 'head-*'), quiet)).toMatchObject({
    passed: false,
    warnings: [expect.stringContaining('GOMAXPROCS changed from 8 to 4')],
    benchmarks: [
      { name: 'ex/a > BenchmarkP-4', verdict: 'slower' },
      { name: 'ex/b > BenchmarkP-4', verdict: 'added' },
    ],
  })
})

test('a history follows a benchmark through folders and globs of results', async () => {
  const folder = stored(
    Object.fromEntries(range(3).map((i) => [`${i}/go.txt`, goLines({ [`P-${2 + i}`]: 1 + i })])),
  )
  for (const paths of [[''], ['*/go.txt'], ['0/*', '1/*', '2/*']]) {
    const history = await loadHistory(
      paths.map((path) => join(folder, path)),
      new Gate({}),
      'given',
      quiet,
    )
    expect(history.benchmarks).toMatchObject([{ name: 'BenchmarkP-4', values: [1003.5, 2003.5, 3003.5] }])
  }
})

test('a new command whose exit code hyperfine ignored is added, not failed', async () => {
  const head = hyperfine(['x', 1], ['y', 1, { exit_codes: Array(8).fill(1) }])
  expect(await compare(stored(hyperfine(['x', 1])), stored(head), quiet)).toMatchObject({
    passed: true,
    benchmarks: [{ verdict: 'unchanged' }, { name: 'y', verdict: 'added' }],
  })
})
