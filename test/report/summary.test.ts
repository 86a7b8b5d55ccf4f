import { join } from 'node:path'
import { expect, test } from 'vitest'
import { createFileWriter, createRawRecorder, summarize } from '../../src/index.js'
import { summaryBlocks } from '../../src/report/summary-view.js'
import { renderTerminal } from '../../src/report/terminal.js'
import { fakeClock, range, tempDir } from '../support/index.js'
import { project, script } from '../support/project.js'

const LATENCY = ['mean', 'min', 'p50', 'p90', 'p99', 'p99.9', 'max']

const tablesOf = (summary) =>
  renderTerminal(summaryBlocks(summary), false)
    .trimEnd()
    .split('\n\n')
    .map((table) => table.split('\n').map((line) => line.split(/ {2,}/)))

/** By name, what each of 100 iterations of 10 ms does besides. */
async function tablesFor(benchmarks, iterations = 100) {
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
  expect(header).toEqual(['benchmark', ...LATENCY, 'throughput', 'allocated', 'iterations', 'processes'])
  expect(row.slice(0, 9)).toEqual(['task', ...Array(7).fill('2.00 ms'), '500/s'])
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
    ['totals', 'operations', 'time/op', 'size', 'size/s'],
    ['bulk', '500', '2.00 ms', '0 B', '0 B'],
    ['sized', '0', '-', '200 kB', '200 kB'],
  ])
})

test('errors are in the first table, if there are any', async () => {
  const [[header, row]] = await tablesFor({ flaky: (recorder) => recorder.incError(1) })
  expect(row[header.indexOf('errors')]).toBe('100')
})

test('one iteration has no percentiles to show', async () => {
  expect(await tablesFor({ once() {} }, 1)).toEqual([
    [
      ['benchmark', 'mean', 'throughput', 'iterations', 'processes'],
      ['once', '10.0 ms', '100/s', '1', '1'],
    ],
  ])
})
