import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { Bench as Tinybench } from 'tinybench'
import { describe, expect, test } from 'vitest'
import { createRawRecorder, createShimRecorder, summarize } from '../../src/index.js'
import { Bench, createTimerManager } from '../../src/tinybench.js'
import { fakeClock, samplesOf, spyCollector, tempDir } from '../support/index.js'

const COUNTED = { time: 0, iterations: 3, warmupTime: 0, warmupIterations: 2 }
const byName = async (out) =>
  Object.fromEntries((await summarize(out)).benchmarks.map((summary) => [summary.name, summary]))

test.each(['sync', 'async'])(
  "with the timer manager, a %s task's set-up stays out of tinybench's result",
  async (kind) => {
    const clock = fakeClock()
    const timer = createTimerManager({ clock })
    const recorder = createShimRecorder(createRawRecorder(spyCollector().collector, { clock }), timer)
    const work = () => {
      clock.advance(50)
      recorder.measure(() => clock.advance(2))
    }
    const bench = new Tinybench({ time: 520, iterations: 1, warmup: false, now: clock.now })
    bench.add('x', timer.task(kind === 'sync' ? work : async () => work(await null)))
    const [task] = await bench.run()
    expect([task.result.latency.mean, task.runs]).toEqual([2, 10])
  },
)

describe('the drop-in Bench', () => {
  test.each(['run', 'runSync'])(
    '%s calls tasks and hooks as tinybench does, and gives its table',
    async (method) => {
      const trace = async (Class, options) => {
        const calls = []
        const clock = fakeClock()
        const hook = (name) =>
          function (mode) {
            calls.push(`${name} ${mode} ${this.name}`)
          }
        const bench = new Class({
          ...COUNTED,
          ...options,
          now: clock.now,
          setup: (_, mode) => calls.push(mode),
        })
        const hooks = Object.fromEntries(
          ['beforeAll', 'beforeEach', 'afterEach', 'afterAll'].map((name) => [name, hook(name)]),
        )
        bench.add(
          'a',
          function () {
            clock.advance(calls.push(this?.name))
          },
          hooks,
        )
        bench.add('b', () => ({ overriddenDuration: 7 }))
        if (method === 'run') bench.add('c', async () => clock.advance(calls.push(await 'c')))
        await bench[method]()
        return [calls, bench.table()]
      }
      expect(await trace(Bench, { out: tempDir() })).toEqual(await trace(Tinybench, {}))
    },
  )

  test('records every sample in order, without the warm-up', async () => {
    const out = tempDir()
    const clock = fakeClock()
    const durations = [100, 100, 3, 1, 2]
    await new Bench({ ...COUNTED, out, name: 'suite', now: clock.now })
      .add('../a', async () => clock.advance(durations.shift()))
      .run()
    const [file] = readdirSync(out)
    expect((await samplesOf(join(out, file))).map(({ timers }) => timers.dur)).toEqual([3e6, 4e6, 6e6])
    expect(await byName(out)).toMatchObject({
      'suite > ../a': { batched: false, throughput: { operations: expect.closeTo(500, 1) } },
    })
  })

  test('times functions faster than the clock in batches, and marks them', async () => {
    const out = tempDir()
    const clock = fakeClock()
    let calls = 0
    const now = () => {
      clock.advance(40e-6)
      return clock.time
    }
    const task = () => {
      calls++
      clock.advance(5e-6)
    }
    const bench = new Bench({
      out,
      now,
      time: 5,
      iterations: 10,
      warmupTime: 1,
      setup: () => {
        calls = 0
      },
    })
    const [{ result }] = bench.add('fast', task).runSync()
    expect(result.latency.mean).toBeCloseTo(5e-6, 7)
    expect((await byName(out)).fast).toMatchObject({
      batched: true,
      iterations: calls,
      latency: { mean: expect.closeTo(5, 1), p50: null },
    })
  })

  test('awaits every promise of a task that only sometimes returns one, and follows one that turns slow', async () => {
    const out = tempDir()
    const clock = fakeClock()
    let [calls, inFlight, cost] = [0, 0, 0]
    const setup = (_, mode) => {
      cost = mode === 'run' ? 0.05 : 1e-5
    }
    const task = () => {
      expect(inFlight).toBe(0)
      clock.advance(cost)
      if (++calls % 100 !== 0) return undefined
      inFlight++
      return Promise.resolve().then(() => inFlight--)
    }
    await new Bench({ out, now: clock.now, time: 10, warmupTime: 0.1, setup })
      .add('x', task, { async: true })
      .run()
    const { x } = await byName(out)
    expect([x.failed, x.iterations < 300]).toEqual([false, true])
  })

  test.each([1, 4])('records a task that throws at call %d as failed, and goes on', async (fatal) => {
    const out = tempDir()
    let calls = 0
    const bench = new Bench({ ...COUNTED, out }).add('bad', async () => {
      if (++calls === fatal) throw new Error('broken')
    })
    await bench.add('good', () => {}).run()
    expect(bench.tasks[0].result.error.message).toBe('broken')
    expect(await byName(out)).toMatchObject({
      bad: { failed: true, errors: 1, iterations: fatal === 4 ? 1 : 0 },
      good: { failed: false, iterations: 3 },
    })
  })

  test.each([
    ['runSync', 'sync', { time: 0, iterations: 40_000, warmupIterations: 20_000 }],
    ['run', 'sync', { time: 10_000, iterations: 1, warmupTime: 5000 }],
    ['run', 'async', { time: 0, iterations: 16_385, warmup: false }],
    ['run', 'aborted', { time: 0, iterations: 50_000, warmup: false }],
    ['run', 'throwing', { time: 0, iterations: 50_000, warmup: false }],
  ])("%s gives tinybench's calls and statistics for a long %s task", async (method, kind, limits) => {
    const trace = async (Class, options) => {
      const controller = new AbortController()
      const calls = {}
      let [now, count, seed] = [0, 0, 1]
      const hook = (name) =>
        function (mode) {
          const key = `${name} ${mode} ${this.name} ${bench.iterations}`
          calls[key] = [(calls[key]?.[0] ?? 0) + 1, count]
        }
      const work = () => {
        seed = (seed * 48271) % 2147483647
        now += (seed % 256) / 512
        if (++count === 30_000 && kind === 'aborted') controller.abort()
        if (count === 30_000 && kind === 'throwing') throw new Error('broken')
      }
      const bench = new Class({
        warmupTime: 0,
        ...limits,
        ...options,
        now: () => now,
        signal: controller.signal,
      })
      const hooks = ['beforeAll', 'beforeEach', 'afterEach', 'afterAll'].map((name) => [name, hook(name)])
      bench.add('x', kind === 'async' ? async () => work(await null) : work, Object.fromEntries(hooks))
      const [{ result, runs }] = await bench[method]()
      bench.reset()
      return { calls, runs, result, reset: [bench.tasks[0].runs, bench.results[0].state] }
    }
    const near = (value) => {
      if (typeof value === 'number') return expect.closeTo(value, 7 - Math.log10(Math.abs(value) || 1))
      if (value?.constructor !== Object) return value
      return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, near(each)]))
    }
    const out = tempDir()
    const theirs = await trace(Tinybench, {})
    expect(await trace(Bench, { out })).toEqual(near(theirs))
    expect((await byName(out)).x).toMatchObject(
      kind === 'throwing' ? { failure: 'threw: broken' } : { iterations: theirs.runs },
    )
  })

  test.each([
    ['setup', 'warmup'],
    ['setup', 'run'],
    ['teardown', 'run'],
  ])('a %s that throws in the %s fails its task, and those that never ran', async (hook, fatal) => {
    const out = tempDir()
    const breaks = (_, mode) => {
      if (mode === fatal) throw new Error('broken')
    }
    const bench = new Bench({ ...COUNTED, out, [hook]: breaks }).add('a', () => {}).add('b', () => {})
    await expect(bench.run()).rejects.toThrow('broken')
    expect(await byName(out)).toMatchObject({
      a: { failure: 'threw: broken', incomplete: false },
      b: { failure: 'did not run, since "a" threw: broken' },
    })
  })

  test("warns of calls that cannot be batched and are at the clock's floor", async () => {
    const out = tempDir()
    const clock = fakeClock()
    const bench = new Bench({ ...COUNTED, out, now: clock.now })
    bench.add('fast', () => void clock.advance(1e-6)).add('slow', () => void clock.advance(1))
    bench.add('given', () => ({ overriddenDuration: 1e-6 })).runSync()
    const warnings = []
    await summarize(out, { onWarning: (text) => warnings.push(text) })
    expect(warnings).toEqual([expect.stringMatching(/^fast: .* reading the clock/)])
  })

  test('keeps what an aborted task had measured', async () => {
    const out = tempDir()
    const controller = new AbortController()
    let calls = 0
    const bench = new Bench({ time: 0, iterations: 100, warmup: false, out, signal: controller.signal })
    await bench
      .add('x', async () => ++calls === 5 && controller.abort())
      .add('never', () => {})
      .run()
    expect(bench.results.map(({ state }) => state)).toEqual(['aborted-with-statistics', 'aborted'])
    expect((await summarize(out)).benchmarks).toMatchObject([{ name: 'x', iterations: 5, failed: false }])
  })

  test('keeps tasks of one name apart, and can record health', async () => {
    const out = tempDir()
    for (const health of [true, false]) new Bench({ ...COUNTED, out, health }).add('x', () => {}).runSync()
    const { benchmarks, series } = await summarize(out)
    expect([...benchmarks, ...series].map(({ name }) => name).sort()).toEqual(['x', 'x #2', 'x (health)'])
  })
})
