import { expect, test } from 'vitest'
import { chunksOf } from '../../support/index.js'
import { importedSamples, runImport } from './run-import.js'

const DAY = new Date('2026-01-01')

test.each([
  ['percentiles after a time', 'ts,50,90,99\n2026-01-01T00:00:00Z,1,2,3\n', { ts: DAY, 50: 1, 90: 2, 99: 3 }],
  ['one percentile', 'ts,50\n2026-01-01,1\n', { ts: DAY, 50: 1 }],
  ['percentiles after a label', 'Report\n\nrun,50,90,99\na,1,2,3\n', { run: 'a', 50: 1, 90: 2, 99: 3 }],
  ['only percentiles', '50,90,99\n1,2,3\n50,90,99\n', { 50: 1, 90: 2, 99: 3 }],
  ['thread counts', 'name,1,2\nparse,5,6\n', { name: 'parse', 1: 5, 2: 6 }],
  ['dates', 'what,2026-01-01,2026-01-02\nparse,5,6\n', { what: 'parse', '2026-01-01': 5, '2026-01-02': 6 }],
  ["pandas' default names", ',0,1\n0,1.5,2\n', { 0: 1.5, 1: 2 }],
  ["pandas' index of times", ',ms\n2026-01-01 00:00:00,1.5\n', { index: DAY, ms: 1.5 }],
  ["pandas' index of labels", ',ms\n1,1.5\nmean,2\nstd,3\n', { index: '1', ms: 1.5 }],
  ['a column without a name', 'a,,b\n1,2,3\n', { a: 1, column2: 2, b: 3 }],
  ['decimal commas', 'a;b;7\n1,5;2,5;3,5\nNA;1,5;2\n1,5;2,5;3,5\n', { a: 1.5, b: 2.5, 7: 3.5 }],
  ['Locust', 'Type,Name,50%,100%\n,Aggregated,N/A,9\n', { Name: 'Aggregated', '100%': 9 }],
  [
    'wrk2',
    '   Value   Percentile   TotalCount\n\n   0.921     0.000000       1\n#[Mean    =   6.602, StdDeviation   =  1.919]\n',
    { Value: 0.921, Percentile: 0, TotalCount: 1 },
  ],
])('a header with %s is found', async (_, content, first) => {
  expect((await importedSamples(content))[0]).toEqual(first)
})

test('row numbers are dropped, but not from an index that has labels further down', async () => {
  expect(await importedSamples(',n\n0,5\n1,6\n2,7\n')).toEqual([{ n: 5 }, { n: 6 }, { n: 7 }])
  const labels = (await importedSamples(',n\n0,5\n1,6\nTotal,11\n')).map(({ index }) => index)
  expect(labels).toEqual(['0', '1', 'Total'])
})

test('numeric names keep their order and spelling', async () => {
  const { out } = await runImport('ts,99.9,50,99\n2026-01-01,1,2,3\n')
  expect((await chunksOf(out))[0].metrics.map(({ path }) => path)).toEqual(['ts', '99.9', '50', '99'])
})

test('a row that equals a header of numbers is a row', async () => {
  expect((await runImport('50,90,99\n1,2,3\n50,90,99\n')).count).toBe(2)
})

test('a first row that is like the others is no header, unless --header says so', async () => {
  const content = '\nparse,5,6\nlex,1,2\n'
  await expect(runImport(content)).rejects.toThrow('pass --header 2')
  expect(await importedSamples(content, { header: 2 })).toEqual([{ parse: 'lex', 5: 1, 6: 2 }])
})

test('lines are counted across plain rows and quoted ones', async () => {
  const plain = `a,b\n${'x,1\n'.repeat(17_000)}`
  await expect(runImport(`${plain}"y\nz",1\nx\n`)).rejects.toThrow('line 17004 has 1 cells')
  await expect(runImport(`${plain}"y,1\n`)).rejects.toThrow(/opening quote at line 17002/)
})
