import { describe, expect, test } from 'vitest'
import { createMemoryWriter, createRawRecorder } from '../../src/index.js'
import { chunksOf, EPOCH, fakeClock, range, samplesOf, spyCollector, thrownBy } from '../support/index.js'
import { plainDecode } from '../support/plain-ftdc.js'

function setUp() {
  const { points, collector } = spyCollector()
  const clock = fakeClock()
  return { points, clock, collector, recorder: createRawRecorder(collector, { clock }) }
}

test("a row has exactly MongoDB's columns", async () => {
  const writer = createMemoryWriter()
  const recorder = createRawRecorder(writer)
  recorder.endIteration(1)
  recorder.endTest()
  const [{ metrics }] = await chunksOf(writer.bytes())
  expect(metrics.map(({ path, type }) => `${path}:${type}`).join(' ')).toBe(
    'ts:date id:int64 counters.n:int64 counters.ops:int64 counters.size:int64 counters.errors:int64 timers.dur:int64 timers.total:int64 gauges.state:int64 gauges.workers:int64 gauges.failed:bool',
  )
})

test('each iteration is one point with its own timestamp, and the last is not repeated', () => {
  const { points, clock, recorder } = setUp()
  for (const ms of [2, 0.0005, 3]) {
    recorder.beginIteration()
    clock.advance(ms)
    recorder.endIteration()
    clock.advance(10)
  }
  recorder.endTest()
  expect(
    points.map(({ ts, counters, timers }) => [ts - EPOCH, counters.n, timers.dur, timers.total]),
  ).toEqual([
    [2, 1, 2e6, 2e6],
    [12, 1, 500, 500],
    [25, 1, 3e6, 3e6],
  ])
})

test("given durations add up and replace the clock's, and total stays begin to end", () => {
  const { points, clock, recorder } = setUp()
  recorder.beginIteration()
  recorder.setDuration(1.5)
  recorder.setDuration(7n)
  clock.advance(9)
  recorder.endIteration(0.000001)
  recorder.endIteration(0)
  expect(points.map(({ timers }) => timers)).toEqual([
    { dur: 1_500_008, total: 9e6 },
    { dur: 0, total: 0 },
  ])
})

test('a past log replays exactly, and its tail keeps to its time', () => {
  const { points, recorder } = setUp()
  recorder.setTime(new Date(1000))
  recorder.setTotalDuration(30n)
  recorder.endIteration(20n)
  recorder.incError(1)
  recorder.endTest()
  expect(points).toMatchObject([
    { ts: new Date(1000), timers: { dur: 20, total: 30 } },
    { ts: new Date(1000), counters: { n: 0, errors: 1 } },
  ])
})

test('the time to store a point is charged to no iteration', () => {
  const { points, clock, collector, recorder } = setUp()
  collector.addEvent = (point) => {
    points.push(point)
    clock.advance(100)
  }
  for (const _ of range(2)) recorder.measure(() => clock.advance(1))
  expect(points.map(({ timers }) => timers.total)).toEqual([1e6, 1e6])
})

test('totals stay exact past 2^53, across chunks and for single huge values', async () => {
  const writer = createMemoryWriter()
  const recorder = createRawRecorder(writer)
  const step = 2n ** 41n + 1n
  for (const _ of range(20_000)) recorder.endIteration(step)
  recorder.setId(2n ** 62n + 1n)
  recorder.endIteration(2n ** 60n + 1n)
  recorder.setId(0)
  recorder.endIteration(1n)
  recorder.endTest()
  const [huge, last] = (await samplesOf(writer.bytes())).slice(-2)
  expect(huge.id).toBe(2n ** 62n + 1n)
  expect(last.timers.dur).toBe(20_000n * step + 2n ** 60n + 2n)
  expect(plainDecode(writer.bytes())[1].reference.timers.dur).toBe(8001n * step)
})

test('reset drops what was not emitted, and gauges outlive it and endTest', () => {
  const { points, recorder } = setUp()
  recorder.setWorkers(4)
  recorder.incOperations(9)
  recorder.incSize(-1)
  recorder.reset()
  recorder.endIteration(1)
  recorder.endTest()
  recorder.endIteration(1)
  expect(points.map(({ counters, gauges }) => [counters.ops, gauges.workers])).toEqual([
    [0, 4],
    [0, 4],
  ])
})

describe('measure', () => {
  test('returns results and counts throws, sync and async', async () => {
    const { points, clock, recorder } = setUp()
    const fail = () => {
      throw new Error('no')
    }
    expect(recorder.measure(() => 7)).toBe(7)
    expect(() => recorder.measure(fail)).toThrow('no')
    const later = async () => {
      await null
      clock.advance(4)
      return 8
    }
    expect(await recorder.measure(later)).toBe(8)
    await expect(recorder.measure(async () => fail())).rejects.toThrow('no')
    recorder.endTest()
    expect(points.map(({ counters, timers }) => [counters.errors, timers.dur])).toEqual([
      [0, 0],
      [1, 0],
      [0, 4e6],
      [1, 0],
    ])
  })
})

describe('problems', () => {
  test.each([
    ['incOperations', Number.NaN],
    ['incOperations', 1.5],
    ['incSize', -1],
    ['incError', '2'],
    ['incIterations', undefined],
    ['incSize', Symbol('size')],
    ['setWorkers', -1],
    ['setState', 0.5],
    ['setId', null],
    ['setFailed', 1],
    ['setTime', new Date(Number.NaN)],
    ['setDuration', Number.POSITIVE_INFINITY],
    ['setTotalDuration', -1n],
    ['endIteration', -0.0000001],
    ['endIteration', Symbol('time')],
    ['endIteration', undefined],
  ])('%s(%s) is thrown by endTest, after the rest is stored', (method, value) => {
    const { points, recorder } = setUp()
    recorder[method](value)
    recorder.endIteration(1)
    const error = thrownBy(() => recorder.endTest())
    expect(error).toBeInstanceOf(AggregateError)
    expect(error.errors.map(({ message }) => message)).toEqual([expect.stringContaining(`${method}(`)])
    expect(points).toMatchObject([{ counters: { n: 1, ops: 0, size: 0, errors: 0 }, timers: { dur: 1e6 } }])
    expect(() => recorder.endTest()).not.toThrow()
  })

  test('many problems are counted and few are kept', () => {
    const { recorder } = setUp()
    for (const i of range(100_000)) recorder.incSize(-1 - i)
    const error = thrownBy(() => recorder.endTest())
    expect(error.message).toMatch(/^100000 problems/)
    expect(error.errors).toHaveLength(20)
  })

  test('a failed write waits for endTest', () => {
    const writer = createMemoryWriter()
    const recorder = createRawRecorder(writer)
    writer.close()
    recorder.endIteration(1)
    expect(() => recorder.endTest()).toThrow(/is closed/)
  })

  test('a target that is none is refused at once', () => {
    expect(() => createRawRecorder('out.ftdc')).toThrow(/createFileWriter/)
  })
})
