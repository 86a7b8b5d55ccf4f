import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { CLI, range, record, recordRun, tempDir, writeFiles } from '../support/index.js'
import { goLines, hyperfine, judgePaths, read, readPath, stored, vitest4 } from './support.js'

const repeats = (ms, count, rootOf = () => '/r') =>
  Object.fromEntries(
    range(count).map((i) => [`${i}.json`, vitest4([rootOf(i), 'a.js', 'p', ms * (1 + i / 1000)])]),
  )

test('the advice on replicates settles a comparison, and is then not given', async () => {
  const [base, head] = [stored(repeats(1, 5)), stored(repeats(2, 5))]
  expect((await readPath(join(head, '0.json'))).warnings).toEqual([
    expect.stringMatching(/no replicates.*5 times or more.*name the folder/),
  ])
  expect((await judgePaths(join(base, '0.json'), join(head, '0.json'))).verdicts).toEqual({
    'a.js > p': 'inconclusive',
  })
  for (const ending of ['', '*.json', '**/[0-9].json']) {
    expect((await judgePaths(join(base, ending), join(head, ending))).verdicts).toEqual({
      'a.js > p': 'slower',
    })
    expect(await readPath(join(head, ending))).toMatchObject({ benchmarks: [{ processes: 5 }], warnings: [] })
  }
})

test('repeats from other checkouts are replicates, aloud', async () => {
  expect(await read(repeats(1, 3, (i) => `/ci/${i}`))).toMatchObject({
    benchmarks: [{ name: 'a.js > p', processes: 3 }],
    warnings: [expect.stringContaining('taken as replicates')],
  })
})

test('stated percentiles give their median over the files, and their extremes', async () => {
  const file = (min, p99, max) =>
    vitest4(['/r', 'a.js', 'p', 3]).replace('"mean"', `"min":${min},"p99":${p99},"max":${max},"mean"`)
  const { benchmarks } = await read({
    'a.json': file(2, 5, 9),
    'b.json': file(1, 4, 6),
    'c.json': file(3, 7, 8),
  })
  expect(benchmarks[0].latency).toMatchObject({ min: 1e6, p99: 5e6, max: 9e6, p90: null })
})

test("a folder's other files cost nothing", async () => {
  const files = {
    'a.txt': goLines({ P: 1 }),
    'deep/b': goLines({ P: 1 }),
    'c.json': hyperfine(['x', 1]),
    'README.md': goLines({ P: 9 }),
    'package.json': '{ "files": ["dist"] }',
    'cut.json': '{ "results": [',
    'cpu.prof': Buffer.from([31, 139, 8, 0, 0, 0]),
    empty: '',
  }
  const { benchmarks, warnings } = await read(files)
  expect(benchmarks.map(({ name, processes }) => [name, processes])).toEqual([
    ['BenchmarkP', 16],
    ['x', 8],
  ])
  expect(warnings).toEqual([
    expect.stringMatching(/cut.json: is not valid JSON.*skipped/),
    expect.stringMatching(/passed over .*cpu.prof, .*empty, .*package.json: no results/),
  ])
  await expect(read(files, { strict: true })).rejects.toThrow(/cut.json/)
})

test('a folder with FTDC is read for that alone', async () => {
  const folder = writeFiles(recordRun(tempDir(), { x: [1, 2] }), { 'go.txt': goLines({ P: 1 }) })
  expect(await readPath(folder)).toMatchObject({ names: ['x'], warnings: [] })
})

test('a glob finds recordings and folders, each file once, and a real name goes before it', async () => {
  const folder = tempDir()
  for (const path of ['a1/x.ftdc', 'a2/x.ftdc', 'a[1]/x.ftdc']) record(join(folder, path), [1], { name: 'x' })
  const processes = async (...globs) =>
    (await readPath(globs.map((glob) => join(folder, glob)))).benchmarks[0].processes
  expect([await processes('a?'), await processes('*/*.ftdc', 'a1'), await processes('a[1]')]).toEqual([
    2, 3, 1,
  ])
})

test('where nothing is found, the error says so', async () => {
  const folder = stored({ 'notes.txt': 'hello' })
  await expect(readPath(folder)).rejects.toThrow(/has no .ftdc files/)
  await expect(readPath(join(folder, '*.json'))).rejects.toThrow(/none matches/)
  await expect(readPath(join(folder, '*.txt'))).rejects.toThrow(/no match holds any results/)
})

test('results in a pipe are refused, with the way out', () => {
  const args = [
    '-c',
    'cat "$2" | "$0" "$1" summary /dev/stdin',
    process.execPath,
    CLI,
    stored(goLines({ P: 1 })),
  ]
  const { status, stderr } = spawnSync('sh', args, { encoding: 'utf8' })
  expect([status, stderr]).toEqual([2, expect.stringContaining('results to a file')])
})
