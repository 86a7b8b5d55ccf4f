import { join } from 'node:path'
import { expect, test } from 'vitest'
import { createFileWriter, createRawRecorder, summarize } from '../../src/index.js'
import { summaryBlocks } from '../../src/report/summary-view.js'
import { renderTerminal } from '../../src/report/terminal.js'
import { fakeClock, range, tempDir, writeFiles } from '../support/index.js'
import { project, script } from '../support/project.js'

const tablesOf = (summary) =>
  renderTerminal(summaryBlocks(summary), false)
    .trimEnd()
    .split('\n\n')
    .map((table) => table.split('\n').map((line) => line.split(/ {2,}/)))

/** By name, what each iteration of 10 ms does besides. */
async function tablesFor(benchmarks, iterations = 1000) {
  const folder = tempDir()
  for (const [name, count] of Object.entries(benchmarks)) {
    const clock = fakeClock()
    using file = createFileWriter(join(folder, `${name}.ftdc`))
    const recorder = createRawRecorder(file, { clock })
    for (const _ of range(iterations)) {
      recorder.beginIteration()
      clock.advance(10)
      count(recorder)
      recorder.endIteration()
    }
    recorder.endTest()
  }
  return tablesOf(await summarize(folder))
}

test('a tinybench task gets one table, which leads with its mean', () => {
  const { run } = project({ 'b.js': script({ task: 2 }) })
  const [[header, row], ...others] = tablesOf(run(['b.js', '--processes', '1']).json())
  const withoutPercentiles = header.filter((heading) => !/^p\d/.test(heading)).join(' ')
  expect(withoutPercentiles).toBe('benchmark mean min max throughput allocated iterations processes')
  expect([row[1], row[header.indexOf('throughput')]]).toEqual(['2.00 ms', '500/s'])
  expect(others).toEqual([])
})

test('totals are shown for the benchmarks that counted something of their own', async () => {
  const [overview, totals] = await tablesFor({
    bulk: (recorder) => recorder.incOperations(5),
    plain: (recorder) => recorder.incOperations(1),
    sized: (recorder) => recorder.incSize(2000),
  })
  expect(overview.map((row) => row[8])).toEqual(['throughput', '500 ops/s', '100/s', '100/s'])
  expect(totals).toEqual([
    ['totals', 'operations', 'time/op', 'iterations/s', 'size', 'size/s'],
    ['bulk', '5,000', '2.00 ms', '100', '0 B', '0 B'],
    ['sized', '0', '-', '100', '2.00 MB', '200 kB'],
  ])
})

test('errors are in the first table, if there are any', async () => {
  let calls = 0
  const [[header, row]] = await tablesFor({ flaky: (recorder) => recorder.incError(++calls % 40 ? 0 : 1) })
  expect(row[header.indexOf('errors')]).toBe('25 (2.5%)')
})

test.each([
  [1, ''],
  [3, 'min p50 max '],
  [99, 'min p50 p90 max '],
  [100, 'min p50 p90 p99 max '],
  [1000, 'min p50 p90 p99 p99.9 max '],
])('%i iterations get only the percentiles that can differ from their extremes', async (count, columns) => {
  const [[header]] = await tablesFor({ x() {} }, count)
  expect(header.join(' ')).toBe(`benchmark mean ${columns}throughput iterations processes`)
})

test('a reason for no percentiles is given once where it holds for many', async () => {
  const remarksOn = async (names) => {
    const text = names.map((name) => `Benchmark${name} 10 5 ns/op\n`).join('')
    const path = join(writeFiles(tempDir(), { 'go.txt': text }), 'go.txt')
    return summaryBlocks(await summarize(path))
      .at(-1)
      .items.map((item) => item.split(' sums')[0])
  }
  expect(await remarksOn(['A', 'B'])).toEqual(['BenchmarkA: it holds', 'BenchmarkB: it holds'])
  expect(await remarksOn(['A', 'B', 'C'])).toEqual(['3 benchmarks hold'])
})
