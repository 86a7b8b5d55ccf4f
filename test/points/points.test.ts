import { serialize } from 'bson'
import { expect, test } from 'vitest'
import { Custom, createMemoryWriter, Performance } from '../../src/index.js'
import { chunksOf, samplesOf } from '../support/index.js'

test('adding points sums counters and timers exactly, and replaces the rest', () => {
  const point = new Performance({
    id: 1,
    counters: { n: 1, size: 2 ** 53 - 1 },
    timers: { dur: 5 },
    gauges: { workers: 3 },
  })
  point.add({
    ts: new Date(9),
    id: 2,
    counters: { n: 2, size: 2 },
    timers: { dur: 6, total: 7 },
    gauges: { state: 4 },
  })
  expect({ ...point }).toEqual({
    ts: new Date(9),
    id: 2,
    counters: { n: 3, ops: 0, size: 2n ** 53n + 1n, errors: 0 },
    timers: { dur: 11, total: 7 },
    gauges: { state: 4, workers: 0, failed: false },
  })
})

test('a point goes to BSON and back', () => {
  const point = new Performance({ counters: { ops: 2n ** 60n }, gauges: { failed: true } })
  expect(serialize(point)).toHaveLength(193)
  expect(Performance.fromBSON(serialize(point))).toEqual(point)
})

test("older writers' spellings are read", () => {
  const point = Performance.fromBSON({ ts: new Date(1), timers: { duration: 23 }, guages: { workers: 2 } })
  expect([point.timers.dur, point.gauges.workers]).toEqual([23, 2])
})

test.each([{ counters: { n: 1.5 } }, { timers: { dur: -1 } }, { id: Number.NaN }, { ts: 5 }])(
  '%j is no point',
  (fields) => {
    expect(() => new Performance(fields)).toThrow(RangeError)
  },
)

test('Custom keeps its order, sorts, and stores fractions exactly', async () => {
  const custom = new Custom()
    .add('z', 0.1)
    .add('10', 2n ** 62n)
    .add('at', new Date(3))
  expect([...Custom.fromBSON(serialize(custom))]).toEqual([...custom])
  const writer = createMemoryWriter()
  writer.add(custom)
  writer.add(custom.sort())
  const chunks = await chunksOf(writer.bytes())
  expect(chunks.map(({ metrics }) => metrics.map(({ path }) => path))).toEqual([
    ['z', '10', 'at'],
    ['10', 'at', 'z'],
  ])
  expect((await samplesOf(writer.bytes()))[0]).toEqual({ z: 0.1, 10: 2n ** 62n, at: new Date(3) })
  expect(() => custom.add('name', 'text')).toThrow(/"name"/)
})
