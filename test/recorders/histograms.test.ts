import { join } from 'node:path'
import { deserialize, serialize } from 'bson'
import fc from 'fast-check'
import * as hdr from 'hdr-histogram-js'
import { describe, expect, test } from 'vitest'
import {
  createBasicCollector,
  createFileWriter,
  createGroupedHistogramRecorder,
  createHistogramRecorder,
  createMemoryWriter,
  createSingleHistogramRecorder,
  PerformanceHDR,
  summarize,
} from '../../src/index.js'
import { decodeHistogram, encodeHistogram } from '../../src/points/hdr-encoding.js'
import { SparseHistogram } from '../../src/points/sparse-histogram.js'
import { fixture, range, record, seeded, spyCollector, tempDir } from '../support/index.js'
import { splitDocuments } from '../support/plain-ftdc.js'

const notesIn = (bytes) =>
  splitDocuments(bytes)
    .map((document) => deserialize(document).doc?.perfrecNote)
    .filter((note) => note?.kind === 'histograms')
const build = (digits, lowest = 1) =>
  hdr.build({
    numberOfSignificantValueDigits: digits,
    lowestDiscernibleValue: lowest,
    highestTrackableValue: 2 * lowest,
  })

test('the encoding agrees with hdr-histogram-js in both directions', () => {
  const values = fc.array(
    fc.oneof(
      fc.nat(300),
      fc.nat(2 ** 31 - 1).map((value) => value * 1001),
    ),
    { minLength: 1 },
  )
  fc.assert(
    fc.property(values, fc.integer({ min: 1, max: 3 }), (all, digits) => {
      const [ours, theirs] = [new SparseHistogram(digits), build(digits)]
      for (const value of all) {
        ours.record(value)
        theirs.recordValue(value)
      }
      const read = hdr.decodeFromCompressedBase64(encodeHistogram(ours))
      for (const percent of [0, 25, 50, 100])
        expect(read.getValueAtPercentile(percent)).toBe(theirs.getValueAtPercentile(percent))
      const buckets = []
      decodeHistogram(hdr.encodeIntoCompressedBase64(theirs), (bucket) => buckets.push(bucket))
      expect(buckets).toEqual(ours.buckets())
    }),
  )
})

test('a point costs by its values and not its range: 100,000 durations take under 32 KB', () => {
  const { uniform } = seeded(1)
  const writer = createMemoryWriter()
  const recorder = createSingleHistogramRecorder(writer, { preset: 'millisecond' })
  recorder.endIteration(100n)
  for (const _ of range(100_000)) recorder.endIteration(0.02 + 0.005 * uniform())
  recorder.endIteration(3_600_000)
  recorder.endTest()
  expect(writer.bytes().length).toBeLessThan(32_000)
  const read = hdr.decodeFromCompressedBase64(notesIn(writer.bytes())[0].dur)
  expect([read.totalCount, read.minNonZeroValue]).toEqual([100_002, 100])
  expect(read.getValueAtPercentile(100) / 3600e9).toBeCloseTo(1, 4)
})

test('a point at every iteration stays small over a million', () => {
  const writer = createMemoryWriter()
  const recorder = createHistogramRecorder(writer)
  for (let i = 0; i < 1_000_000; i++) recorder.endIteration(0.02 + (i % 5000) / 1e6)
  recorder.endTest()
  expect(notesIn(writer.bytes()).reduce((sum, { iterations }) => sum + iterations, 0)).toBe(1_000_000)
  expect(writer.bytes().length).toBeLessThan(4_000_000)
})

test('percentiles merge across intervals, files and kinds of recorder, to the digits stated', async () => {
  const run = tempDir()
  const third = (offset) => range(1000).map((i) => 3 * i + offset)
  record(join(run, 'a.ftdc'), third(1), {
    name: 'x',
    create: (file) => createGroupedHistogramRecorder(file, 0.05, { digits: 3 }),
  })
  record(join(run, 'b.ftdc'), third(2), { name: 'x', create: createSingleHistogramRecorder })
  record(join(run, 'c.ftdc'), third(3), { name: 'x' })
  const [{ latency }] = (await summarize(run)).benchmarks
  for (const [key, ms] of Object.entries({ min: 1, p50: 1500, p99: 2970, max: 3000 })) {
    expect(Math.abs(latency[key] / (ms * 1e6) - 1)).toBeLessThan(1e-3)
  }
})

test("Go's layout gives Go's answers", async () => {
  const [summary] = (await summarize(fixture('go/go-histogram.ftdc'))).benchmarks
  expect(summary).toMatchObject({
    iterations: 3000,
    latency: { p50: 23039, p90: 24575, p999: 1007103, max: 1022463 },
  })
})

describe('coordinated omission', () => {
  test('is corrected as hdr-histogram-js does it', () => {
    const { points, collector } = spyCollector()
    const recorder = createSingleHistogramRecorder(collector, { digits: 2, expectedInterval: 70n })
    const theirs = build(2)
    for (const duration of [10, 70, 139, 140, 100_000]) {
      recorder.endIteration(BigInt(duration))
      theirs.recordValueWithExpectedInterval(duration, 70)
    }
    recorder.endTest()
    const figures = (histogram) => [
      histogram.totalCount,
      ...range(21).map((i) => histogram.getValueAtPercentile(5 * i)),
    ]
    expect(figures(points[0].timers.dur)).toEqual(figures(theirs))
  })

  test.each([createHistogramRecorder, createSingleHistogramRecorder])(
    'moves the percentiles of %o and not its totals',
    async (create) => {
      // A stall of 1 s hides 99 requests, of 990 down to 10 ms. Rank 180 of 200 is the 80th of those.
      const path = record(join(tempDir(), 'x.ftdc'), [...range(100).fill(1), 1000], {
        create: (file) => create(file, { expectedInterval: 10 }),
      })
      const [summary] = (await summarize(path)).benchmarks
      expect(summary).toMatchObject({ corrected: true, iterations: 101, duration: 1100e6 })
      expect(summary.latency.p90 / 800e6).toBeCloseTo(1, 4)
    },
  )
})

describe('PerformanceHDR', () => {
  test('adds points, grows past its preset, and goes to BSON and back', () => {
    const point = new PerformanceHDR({ preset: 'millisecond', digits: 3 })
    expect([point.timers.dur.highestTrackableValue, point.counters.size.highestTrackableValue]).toEqual([
      60e9, 10_000,
    ])
    point.add({ counters: { n: 1, size: 5e6 }, timers: { dur: 100 } })
    point.add(new PerformanceHDR().add({ id: 4, counters: { n: 1, size: 1 }, timers: { dur: 300 } }))
    for (const each of [point, PerformanceHDR.fromBSON(serialize(point))]) {
      expect(each.totals()).toMatchObject({
        id: 4,
        counters: { n: 2, size: 5_000_001 },
        timers: { dur: 400 },
      })
      expect([
        each.timers.dur.minNonZeroValue,
        each.timers.dur.maxValue,
        each.counters.size.totalCount,
      ]).toEqual([100, 300, 2])
    }
  })

  test('that was filled directly can be collected', async () => {
    const path = join(tempDir(), 'x.ftdc')
    const point = new PerformanceHDR()
    for (const value of [100, 200, 900]) point.timers.dur.recordValue(value)
    const file = createFileWriter(path)
    const collector = createBasicCollector(file)
    collector.addEvent(point)
    collector.addEvent(point)
    collector.flush()
    file.close()
    expect((await summarize(path)).benchmarks).toMatchObject([
      { iterations: 6, duration: 2400, latency: { p50: 200 } },
    ])
    expect(point.timers.dur.totalCount).toBe(3)
  })

  test.each([{ digits: 6 }, { preset: 'minute' }])('refuses %j', (options) => {
    expect(() => new PerformanceHDR(options)).toThrow(RangeError)
  })
})

test('every counter has its distribution', () => {
  const { points, collector } = spyCollector()
  const recorder = createSingleHistogramRecorder(collector)
  for (const size of [5, 5, 9, 5]) {
    recorder.incSize(size)
    recorder.endIteration(1)
  }
  recorder.endTest()
  const { size, n } = points[0].counters
  expect([size.totalCount, size.mean, size.maxValue, n.totalCount, n.maxValue]).toEqual([4, 6, 9, 4, 1])
})
