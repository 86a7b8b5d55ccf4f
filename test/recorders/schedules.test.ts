import { spawnSync } from 'node:child_process'
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import {
  createGroupedRecorder,
  createIntervalHistogramRecorder,
  createIntervalRecorder,
  createRawRecorder,
  createShimRecorder,
  createSingleRecorder,
} from '../../src/index.js'
import { BUILT, EPOCH, fakeClock, range, spyCollector } from '../support/index.js'

const timeline = (points) => points.map((point) => [point.ts - EPOCH, (point.totals?.() ?? point).counters.n])

test('the single recorder emits once, exactly also past 2^53', () => {
  const { points, collector } = spyCollector()
  const recorder = createSingleRecorder(collector)
  for (const _ of range(10_001)) recorder.endIteration(2n ** 40n + 1n)
  expect(points).toEqual([])
  recorder.endTest()
  expect(points.map(({ timers }) => timers.dur)).toEqual([10_001n * (2n ** 40n + 1n)])
})

test('the grouped recorder emits at the first end past the interval', () => {
  const { points, collector } = spyCollector()
  const clock = fakeClock()
  const recorder = createGroupedRecorder(collector, 100, { clock })
  for (const _ of range(7)) recorder.measure(() => clock.advance(40))
  recorder.endTest()
  expect(timeline(points)).toEqual([
    [120, 3],
    [240, 3],
    [280, 1],
  ])
})

test("a replay is grouped by the log's time", () => {
  const { points, collector } = spyCollector()
  const recorder = createGroupedRecorder(collector, 100)
  for (const i of range(5)) {
    recorder.beginIteration()
    recorder.setTime(EPOCH + 60 * i)
    recorder.endIteration(1)
  }
  expect(timeline(points)).toEqual([
    [120, 3],
    [240, 2],
  ])
})

test.each([0, -1, Number.NaN, '5', undefined])('%s is no interval', (interval) => {
  expect(() => createGroupedRecorder(spyCollector().collector, interval)).toThrow(/interval is/)
})

describe.each([createIntervalRecorder, createIntervalHistogramRecorder])('%o', (create) => {
  beforeEach(() => vi.useFakeTimers({ now: EPOCH }))
  afterEach(() => vi.useRealTimers())

  function setUp(options?) {
    const { points, collector } = spyCollector()
    const clock = fakeClock()
    const idle = (ms) => {
      for (const _ of range(ms)) {
        clock.advance(1)
        vi.advanceTimersByTime(1)
      }
    }
    return { points, clock, idle, recorder: create(collector, 100, { clock, ...options }) }
  }

  test('counts iterations, and emits on time while idle and inside a loop that never yields', () => {
    const { points, clock, idle, recorder } = setUp()
    recorder.measure(() => idle(10))
    idle(240)
    for (const _ of range(10)) recorder.measure(() => clock.advance(25))
    idle(100)
    recorder.endTest()
    idle(500)
    expect(timeline(points)).toEqual([
      [100, 1],
      [200, 0],
      [300, 2],
      [400, 4],
      [500, 4],
      [600, 0],
    ])
  })

  test('stops emitting at its signal, and loses nothing', () => {
    const controller = new AbortController()
    const { points, idle, recorder } = setUp({ signal: controller.signal })
    recorder.measure(() => idle(150))
    controller.abort()
    recorder.measure(() => idle(300))
    expect([timeline(points), vi.getTimerCount()]).toEqual([[[100, 0]], 0])
    recorder.endTest()
    expect(timeline(points).at(-1)).toEqual([450, 2])
  })
})

test('neither an interval recorder, a shared handle nor the health sampler keeps the process alive', () => {
  const script = `import * as p from '${BUILT}'
    const recorder = p.createSynchronizedRecorder(p.createIntervalRecorder(p.createMemoryWriter(), 5))
    p.attachRecorder(recorder.share()).endIteration(1)
    p.startHealthSampler(p.createMemoryWriter())
    recorder.beginIteration()`
  expect(spawnSync(process.execPath, ['--input-type=module', '-e', script], { timeout: 20_000 }).status).toBe(
    0,
  )
})

test('the shim starts, stops and resets its timer, around the iteration alone', async () => {
  const calls = []
  const log = (name) => () => calls.push(name)
  const inner = createRawRecorder({ addEvent: log('store'), flush() {} })
  const recorder = createShimRecorder(inner, {
    startTimer: log('start'),
    stopTimer: log('stop'),
    resetTimer: log('reset'),
  })
  recorder.beginIteration()
  recorder.endIteration()
  await recorder.measure(async () => calls.push(await 'work'))
  recorder.reset()
  recorder.beginIteration()
  recorder.endTest()
  expect(calls.join(' ')).toBe('start stop store start work stop store reset start stop')
})
