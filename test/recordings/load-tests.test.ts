// Gates on real recordings of a load test.
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { Gate } from '../../src/analysis/verdicts/gate.js'
import {
  compare,
  createFileWriter,
  createRawRecorder,
  createSamplingCollector,
  createSingleHistogramRecorder,
} from '../../src/index.js'
import { loadHistory } from '../../src/recordings/history.js'
import { historyBlocks } from '../../src/report/history-view.js'
import { historyPage } from '../../src/report/html/history-page.js'
import { renderTerminal } from '../../src/report/terminal.js'
import { fakeClock, perfrec, range, record, tempDir, writeFiles } from '../support/index.js'
import { report } from '../support/report.js'

/** One process of 100 iterations. */
function load(
  folder,
  { ms = 2, pause = 0, ops = 1, process = 'p', create = createRawRecorder, ...options } = {},
) {
  const clock = fakeClock()
  const metadata = { perfrec: { process } }
  const file = createFileWriter(join(folder, 'load.ftdc'), { ifExists: 'append', metadata })
  const recorder = create(file, { clock, ...options })
  for (const i of range(100)) {
    if (i > 0) clock.advance(pause)
    recorder.beginIteration()
    clock.advance(ms)
    recorder.incOperations(ops)
    recorder.endIteration()
  }
  recorder.endTest()
  file.close()
  return folder
}

function loads(options, folder = tempDir()) {
  for (const i of range(6)) load(folder, { ...options, process: String(i) })
  return folder
}

test('flags and the config file give several metrics, and flags replace those of the file', () => {
  const cwd = writeFiles(tempDir(), { 'perfrec.config.json': '{ "metric": ["p99=10", "throughput=5"] }' })
  loads({}, join(cwd, 'base'))
  loads({ pause: 6 }, join(cwd, 'head'))
  const judge = (...flags) => perfrec(['compare', 'base', 'head', '-f', 'json', ...flags], { cwd })
  const configured = judge()
  expect([configured.status, configured.json().benchmarks[0].metrics]).toMatchObject([
    1,
    [
      { metric: 'p99', verdict: 'unchanged', threshold: 10 },
      { metric: 'throughput', threshold: 5, base: expect.closeTo(500), head: expect.closeTo(100 / 0.794) },
    ],
  ])
  expect(judge('-m', 'p50=3', '-m', 'time-per-op').json()).toMatchObject({
    passed: true,
    metric: 'p50,time-per-op',
    warnings: [expect.stringContaining('throughput fell from 500/s to 126/s')],
  })
})

test('appending processes, as advised, settles a verdict', async () => {
  const { reason } = (await compare(load(tempDir()), load(tempDir(), { ms: 3 }))).benchmarks[0]
  expect(reason).toMatch(/record 5 or more a side.*ifExists: 'append'/)
  expect((await compare(loads({}), loads({ ms: 3 }))).benchmarks[0].verdict).toBe('slower')
})

test('a percentile that a collector lost names it, and the mean is still shown', async () => {
  const create = (file, options) => createRawRecorder(createSamplingCollector(file, 10), options)
  await expect(
    compare(load(tempDir(), { create }), load(tempDir(), { create, ms: 200 }), { metric: 'p99' }),
  ).rejects.toThrow(/without a sampling or interval collector.*mean rose from 2.00 ms to 200 ms/)
})

test.each([
  [{ expectedInterval: 10 }, 'inconclusive', [/corrected/]],
  // With one digit, the bucket of 2.1 ms ends at 17 * 2 ** 17 ns, which is 6% higher.
  [{ digits: 1 }, 'inconclusive', [/histogram of the head rounds/]],
  [{ digits: 3 }, 'unchanged', []],
])('exact percentiles against a histogram with %j are %s', async (options, verdict, warnings) => {
  const head = loads({ ms: 2.1, create: createSingleHistogramRecorder, ...options })
  expect(await compare(loads({ ms: 2.1 }), head, { metric: 'p99' })).toMatchObject({
    benchmarks: [{ verdict }],
    warnings: warnings.map((pattern) => expect.stringMatching(pattern)),
  })
})

test('a history points out the latest runs in every format', async () => {
  const runs = range(10).map((i) => load(tempDir(), { pause: i < 8 ? 0 : 6 }))
  const { metrics, ...history } = await loadHistory(
    runs,
    new Gate({ metric: 'mean,throughput' }),
    'given',
    {},
  )
  expect(history.benchmarks).toMatchObject([
    { metric: 'mean', offLevel: null },
    {
      metric: 'throughput',
      shifts: [],
      offLevel: { index: 8, runs: 2, before: expect.closeTo(500), ratio: expect.closeTo(3.97) },
    },
  ])
  const sentence =
    /the latest 2 runs, from .* on, lie far off the level: its throughput is 126\/s, against 500\/s/
  for (const text of [
    renderTerminal(historyBlocks(history, metrics), false),
    historyPage('', history, metrics),
  ])
    expect(text).toMatch(sentence)
})

test('a fall in throughput is a shift for the worse, and starting to count operations is none', async () => {
  const shifts = async (later) => {
    const runs = range(8).map((i) => load(tempDir(), i < 4 ? { ops: 0 } : later))
    const history = await loadHistory(runs, new Gate({ metric: 'throughput' }), 'given', {})
    return [history.benchmarks[0].shifts, renderTerminal(historyBlocks(history, history.metrics), false)]
  }
  expect(await shifts({ ms: 4 })).toMatchObject([
    [{ index: 4, ratio: expect.closeTo(2) }],
    expect.stringMatching(/500\/s +250\/s +-50.0%/),
  ])
  expect((await shifts({ ops: 50 }))[0]).toEqual([])
})

test('a run whose durations were given keeps its place in time', async () => {
  const folder = tempDir()
  for (const i of range(5)) record(join(folder, `${i}/x.ftdc`), [i < 4 ? 1 : 60_000])
  const { benchmarks } = await loadHistory([folder], new Gate({}), 'time', {})
  expect(benchmarks[0].offLevel).toMatchObject({ index: 4, runs: 1 })
})

test('a history says that its latest run failed, and where percentiles came to be corrected', async () => {
  const warningsOf = async (runs, metric) =>
    (await loadHistory(runs, new Gate({ metric }), 'given', {})).warnings
  const run = (options) => load(tempDir(), { create: createSingleHistogramRecorder, ...options })
  const failed = record(join(tempDir(), 'load.ftdc'), [2], { before: (recorder) => recorder.setFailed(true) })
  expect(await warningsOf([run(), run(), failed])).toEqual([
    expect.stringMatching(/^load: it failed in the latest run/),
  ])
  expect(await warningsOf([run(), failed, run()])).toEqual([])
  const corrected = [run(), run({ expectedInterval: 5 })]
  expect(await warningsOf(corrected, 'p99')).toEqual([expect.stringMatching(/from uncorrected to corrected/)])
  expect(await warningsOf(corrected)).toEqual([])
})

test('the chart of throughput leaves out a process without operations, as the verdict does', () => {
  const [base, head] = [load(loads({ ops: 10 }), { ops: 0 }), loads({ ops: 5 })]
  const [{ lines }] = report(base, head, '--metric', 'throughput').data.charts
  expect(lines.map(({ values }) => values)).toEqual([Array(6).fill(5000), Array(6).fill(2500)])
})
