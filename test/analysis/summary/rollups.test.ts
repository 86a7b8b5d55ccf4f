import { readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { Distribution } from '../../../src/analysis/summary/distribution.js'
import { rollUp } from '../../../src/analysis/summary/rollups.js'
import { createFileWriter, createRawRecorder, createSingleRecorder, summarize } from '../../../src/index.js'
import { loadRun } from '../../../src/recordings/load.js'
import { EPOCH, fixture, tempDir } from '../../support/index.js'

const FILES = ['go-basic', 'go-sampling-5', 'go-raw-recorder']

/** What MongoDB's ftdc-tools (commit 3696fdd) gives for each of those, to 10 digits. */
const EXPECTED = {
  AverageLatency: [11489.31373, 11489.31373, 11306.6],
  AverageSize: [57.35294118, 57.35294118, 32],
  OperationThroughput: [204, 204, 2.083333333],
  DocumentThroughput: [104, 104, 1.041666667],
  ErrorRate: [8, 8, 0],
  SizeThroughput: [11700, 11700, 66.66666667],
  LatencyMin: [20137, 22065, 0],
  LatencyMax: [24930, 115833, 24930],
  DurationTotal: [250000000, 250000000, 2.4e10],
  ErrorsTotal: [2, 2, 0],
  OperationsTotal: [51, 51, 50],
  DocumentsTotal: [26, 26, 25],
  SizeTotal: [2925, 2925, 1600],
  OverheadTotal: [13000, 13000, -565330],
  Latency50thPercentile: [22539, 113284, 22539],
  Latency80thPercentile: [23975.4, 114631.2, 23975.4],
  Latency90thPercentile: [24768.3, 115833, 24768.3],
  Latency95thPercentile: [24830.55, 115833, 24830.55],
  Latency99thPercentile: [24930, 115833, 24930],
}

const NO_RATES = {
  OperationThroughput: null,
  DocumentThroughput: null,
  SizeThroughput: null,
  ErrorRate: null,
}

const rollupsOf = async (path) => (await summarize(path)).benchmarks[0].rollups

/** Iterations of 1 ms, one every 10 ms. */
function replay(path, iterations, { create = createRawRecorder, ...options } = {}) {
  using file = createFileWriter(path, { name: 'x', ...options })
  const recorder = create(file)
  for (let i = 0; i < iterations; i++) {
    recorder.setTime(EPOCH + 10 * i)
    recorder.incOperations(2)
    recorder.endIteration(1)
    if (options.rotate) file.flush()
  }
  recorder.endTest()
  return path
}

test.each(FILES)("the rollups of %s are MongoDB's", async (name) => {
  const rollups = await rollupsOf(fixture(`go/${name}.ftdc`))
  for (const [rollup, values] of Object.entries(EXPECTED))
    expect([rollup, Number(rollups[rollup].toPrecision(10))]).toEqual([rollup, values[FILES.indexOf(name)]])
})

test('the time runs from the first row to the last, and that of replicates adds up', async () => {
  const folder = tempDir()
  const rates = { OperationThroughput: 200 / 0.99, DocumentThroughput: 100 / 0.99 }
  for (const process of ['a', 'b'])
    replay(join(folder, `${process}.ftdc`), 100, { metadata: { perfrec: { process } } })
  expect(await rollupsOf(join(folder, 'a.ftdc'))).toMatchObject({ DurationTotal: 990e6, ...rates })
  expect(await rollupsOf(folder)).toMatchObject({ DurationTotal: 1980e6, ...rates })
})

test('one row has no rate, alone or among replicates', async () => {
  const folder = tempDir()
  const single = replay(join(folder, 'a.ftdc'), 100, { create: createSingleRecorder })
  replay(join(folder, 'b.ftdc'), 100, { metadata: { perfrec: { process: 'b' } } })
  expect(await rollupsOf(single)).toMatchObject({ DurationTotal: 0, LatencyMin: 100e6, ...NO_RATES })
  expect(await rollupsOf(folder)).toMatchObject(NO_RATES)
})

test('totals that count deleted rows have no rate, and their first row no latency', async () => {
  const folder = tempDir()
  replay(join(folder, 'x.ftdc'), 30, { rotate: { fileBytes: 2000 } })
  rmSync(join(folder, readdirSync(folder).sort()[1]))
  expect(await rollupsOf(folder)).toMatchObject({
    DocumentsTotal: 30,
    LatencyMin: 1e6,
    LatencyMax: 1e6,
    ...NO_RATES,
  })
})

test('totals that leave points out have no rate', async () => {
  const [benchmark] = (await loadRun([replay(join(tempDir(), 'x.ftdc'), 10)], {})).benchmarks
  benchmark.replicates[0].measurements.sampled = true
  expect(rollUp(benchmark)).toMatchObject({ DurationTotal: 90e6, ...NO_RATES })
})

test('percentiles interpolate between ranks, also those of repeated values', () => {
  const values = new Distribution()
  values.add(40)
  values.add(10, 2)
  values.add(20, 2)
  // Of 5 values, the percentile p lies at rank 1/3 + 16p/300.
  const at = (percent) => Number(values.interpolatedPercentile(percent).toFixed(9))
  expect([0, 10, 35, 50, 80, 90, 100].map(at)).toEqual([10, 10, 12, 20, 32, 40, 40])
})
