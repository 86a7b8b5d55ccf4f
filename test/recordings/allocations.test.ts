// What the commands make of stored allocations.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { Gate } from '../../src/analysis/verdicts/gate.js'
import { compare, summarize } from '../../src/index.js'
import { BENCHMARK_FORMATS } from '../../src/interchange/write.js'
import { compareRuns } from '../../src/recordings/compare.js'
import { loadHistory } from '../../src/recordings/history.js'
import { loadRun } from '../../src/recordings/load.js'
import { comparisonBlocks } from '../../src/report/comparison-view.js'
import { renderJunit } from '../../src/report/junit.js'
import { storeMeasured } from '../../src/runner/subjects/task/store.js'
import { EPOCH, perfrec, tempDir } from '../support/index.js'
import { report } from '../support/report.js'

/** One process of 1 ms a call for each figure. Null is one that did not count. */
function store(figures, paired = false) {
  const out = tempDir()
  for (const [i, bytes] of figures.entries()) {
    const measured = {
      samples: new Float64Array(4).fill(1),
      turns: [{ samples: 4, calls: 4, ms: 4, lostMs: 0, at: EPOCH }],
      allocation: bytes === null ? undefined : { kind: 'allocation', calls: 10, bytes: 10 * bytes },
    }
    storeMeasured({}, out, 'x', measured, paired ? { pair: String(i), pinned: true } : undefined)
  }
  return out
}

const thrice = (bytes) => [bytes, bytes, bytes]
const rowOf = (judgement) => comparisonBlocks(judgement)[1].rows[0].map((cell) => cell.text ?? cell)

test('a summary has the median of the processes that counted, or null', async () => {
  const folder = store([1000, null, 1200, 5000])
  expect((await summarize(folder)).benchmarks[0].allocated).toBe(1200)
  expect(perfrec(['summary', folder]).stdout).toMatch(/ allocated .*\nx .* 1\.20 kB /)
  expect((await summarize(store([null]))).benchmarks[0].allocated).toBeNull()
})

describe.each([true, false])('the metric allocated, with pairs: %s', (paired) => {
  test.each([
    [thrice(0), thrice(0), 'unchanged', 1, ['0 B', '0 B', '0.0%']],
    [[0], [0], 'unchanged', 1, ['0 B', '0 B', '0.0%']],
    [thrice(0), thrice(48), 'slower', 48, ['0 B', '48 B', 'from 0']],
    [thrice(48), thrice(0), 'faster', 1 / 48, ['48 B', '0 B', 'to 0']],
    [thrice(2000), thrice(2020), 'unchanged', 1.01, ['2.00 kB', '2.02 kB', '+1.0%']],
    [[...thrice(2000), null], [...thrice(2100), null], 'slower', 1.05, ['2.00 kB', '2.10 kB', '+5.0%']],
    [[1000, 2000, 4000], [4000, 2000, 1000], 'inconclusive', 1, ['2.00 kB', '2.00 kB', '0.0%']],
  ])('%j against %j is %s', async (base, head, verdict, ratio, cells) => {
    const judgement = await compareRuns(store(base, paired), store(head, paired), { metric: 'allocated' })
    expect(judgement.comparison).toMatchObject({
      passed: verdict !== 'slower',
      decided: verdict !== 'inconclusive',
      benchmarks: [{ verdict, ratio: expect.closeTo(ratio, 9) }],
    })
    expect(rowOf(judgement).slice(2, 5)).toEqual(cells)
  })
})

test('recordings without the figure are refused, with the way to get it', async () => {
  const [base, head] = [store([0]), store([null])]
  await expect(compare(base, head, { metric: 'allocated' })).rejects.toThrow(
    /the head gives no allocated bytes: only "perfrec run" counts/,
  )
  await expect(loadHistory([head, head], new Gate({ metric: 'allocated' }), 'given', {})).rejects.toThrow(
    /gives allocated bytes: only "perfrec run" counts/,
  )
})

test.each([
  [thrice(1000), thrice(1500), '1.00 kB → 1.50 kB (+50.0%)'],
  [thrice(0), thrice(40), '0 B → 40 B'],
  [thrice(1000), thrice(1030), '1.03 kB'],
  [[1000, 1400, 1000], [1400, 1000, 1400], '1.40 kB'],
  [[1000], [1500], '1.50 kB'],
])('beside a verdict on time, %j against %j reads %s', async (base, head, cell) => {
  const sides = [base, head].map((figures) => store([...figures, null, null], true))
  const judgement = await compareRuns(...sides, {})
  expect(judgement.comparison.benchmarks[0]).toMatchObject({
    verdict: 'unchanged',
    base: { allocated: base[0] },
    head: { allocated: head[0] },
  })
  expect(rowOf(judgement).at(-1)).toBe(cell)
  expect(renderJunit(judgement).includes('; allocated ')).toBe(cell.includes('→'))
})

test('a history finds the run from which a task allocates, and shows bytes', async () => {
  const runs = [0, 0, 0, 0, 4000, 4000, 4000, 4000].map((bytes) => store([bytes]))
  const history = await loadHistory(runs, new Gate({ metric: 'allocated' }), 'given', {})
  expect(history.benchmarks[0].shifts).toMatchObject([{ index: 4, before: 0, after: 4000, ratio: 4000 }])
  expect(report(...runs, '--metric', 'allocated').data.charts[0].unit).toBe('bytes')
  const { stdout } = perfrec(['history', ...runs, '--order', 'given', '--metric', 'allocated'])
  expect(stdout).toMatch(/^x +▁▁▁▁████ +8 +0 B +4\.00 kB +1$/m)
  expect(stdout).toMatch(/0 B +4\.00 kB +from 0$/m)
})

test('the exports have it beside the time, and Go text gives it back', async () => {
  const { benchmarks } = await loadRun([store([0, 40, 100, null])], {})
  const exported = (format) => BENCHMARK_FORMATS[format](benchmarks, () => {})
  expect(JSON.parse(exported('bencher')).x).toEqual({
    latency: { value: 1e6, lower_value: 1e6, upper_value: 1e6 },
    allocated: { value: 40, lower_value: 0, upper_value: 100 },
  })
  expect(JSON.parse(exported('github-action-benchmark'))).toEqual([
    { name: 'x', unit: 'ns/op', value: 1e6, range: '± 0', extra: '4 processes' },
    { name: 'x (allocated)', unit: 'B/op', value: 40, range: '± 50', extra: '3 processes' },
  ])
  expect(exported('go')).toContain('Benchmark_x\t4\t1000000 ns/op\t0 B/op\n')
  const file = join(tempDir(), 'go.txt')
  writeFileSync(file, exported('go'))
  expect((await summarize(file)).benchmarks[0].allocated).toBe(40)
})
