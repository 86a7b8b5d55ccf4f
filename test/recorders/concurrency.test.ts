import { once } from 'node:events'
import { join } from 'node:path'
import { Worker } from 'node:worker_threads'
import { describe, expect, test } from 'vitest'
import { ForwardingRecorder } from '../../recorders/core/forwarding.js'
import {
  attachRecorder,
  createBasicCollector,
  createFileWriter,
  createGroupedHistogramRecorder,
  createMemoryWriter,
  createRawRecorder,
  createSingleRecorder,
  createSynchronizedCollector,
  createSynchronizedRecorder,
  summarize,
} from '../../src/index.js'
import { BUILT, fakeClock, range, samplesOf, spyCollector, tempDir, thrownBy } from '../support/index.js'

const lastRow = async (writer) => (await samplesOf(writer.bytes())).at(-1)

function worker(body, workerData) {
  const source = `import { attachRecorder } from '${BUILT}'
    import { workerData, parentPort } from 'node:worker_threads'
    const recorder = attachRecorder(workerData.handle)
    ${body}`
  return new Worker(new URL(`data:text/javascript,${encodeURIComponent(source)}`), { workerData })
}

test.each(['measure', 'fork'])(
  '1,000 overlapping operations each get their own latency, by %s',
  async (way) => {
    const { points, collector } = spyCollector()
    const clock = fakeClock()
    const recorder = createSynchronizedRecorder(createRawRecorder(collector, { clock }))
    const operations = range(1000).map(() => {
      let finish
      const work = new Promise((resolve) => {
        finish = resolve
      })
      const fork = recorder.fork()
      if (way === 'fork') fork.beginIteration()
      const done = way === 'measure' ? recorder.measure(() => work) : work.then(() => fork.endIteration())
      clock.advance(1)
      return { finish, done }
    })
    for (const { finish, done } of operations.reverse()) {
      finish()
      await done
      clock.advance(1)
    }
    recorder.endTest()
    expect(points.map(({ timers }) => timers.dur)).toEqual(range(1000).map((i) => (2 * i + 1) * 1e6))
  },
)

test("a fork's stray counts, gauges and problems reach its owner, and its own end ends nothing else", () => {
  const { points, collector } = spyCollector()
  const recorder = createSynchronizedRecorder(createSingleRecorder(collector))
  const [a, b] = [recorder.fork(), recorder.fork()]
  a.endIteration(1)
  a.incSize(3)
  a.endTest()
  b.incSize(100)
  b.reset()
  b.incSize(4)
  b.setFailed(true)
  b.incError(-1)
  expect(() => recorder.endTest()).toThrow(/incError/)
  expect(points).toMatchObject([{ counters: { n: 1, size: 7 }, gauges: { failed: true } }])
})

test("a recorder of the user's own can be synchronized", () => {
  const { points, collector } = spyCollector()
  const inner = createRawRecorder(collector)
  const methods = Object.getOwnPropertyNames(ForwardingRecorder.prototype)
  const recorder = createSynchronizedRecorder(
    Object.fromEntries(methods.map((name) => [name, (value) => inner[name](value)])),
  )
  const fork = recorder.fork()
  fork.incOperations(2)
  recorder.endIteration(1)
  fork.endIteration(2)
  recorder.endTest()
  expect(points.map(({ counters, timers }) => [counters.n, counters.ops, timers.dur])).toEqual([
    [1, 0, 1e6],
    [1, 2, 2e6],
  ])
})

describe('worker threads', () => {
  test.each([
    ['busy', createRawRecorder],
    ['free', (file) => createGroupedHistogramRecorder(file, 50)],
  ])('4 of 250,000 iterations land in one file while the owner is %s', async (owner, create) => {
    const path = join(tempDir(), 'x.ftdc')
    const file = createFileWriter(path)
    const recorder = createSynchronizedRecorder(create(file))
    const done = new Int32Array(new SharedArrayBuffer(4))
    const handle = recorder.share()
    const body = `for (let i = 0; i < 250000; i++) {
        recorder.beginIteration()
        recorder.incSize(i)
        recorder.endIteration(workerData.ms)
      }
      recorder.endTest()
      Atomics.add(workerData.done, 0, 1)`
    const exits = [1, 2, 3, 4].map((ms) => once(worker(body, { handle, done, ms }), 'exit'))
    if (owner === 'free') await Promise.all(exits)
    for (let waits = 0; Atomics.load(done, 0) < 4 && waits < 5000; waits++)
      Atomics.wait(done, 0, Atomics.load(done, 0), 10)
    recorder.endTest()
    file.close()
    const [summary] = (await summarize(path)).benchmarks
    expect(summary).toMatchObject({ iterations: 1e6, size: 2 * 250_000 * 249_999, duration: 250_000 * 10e6 })
    expect(summary.latency.p50 / 2e6).toBeCloseTo(1, 4)
  })

  test('one that dies is reported once, and what it recorded is kept', async () => {
    const writer = createMemoryWriter()
    const recorder = createSynchronizedRecorder(createRawRecorder(writer))
    const doomed = worker(
      'recorder.endIteration(1); recorder.endIteration(2); parentPort.postMessage(0); for (;;);',
      { handle: recorder.share() },
    )
    await once(doomed, 'message')
    await doomed.terminate()
    expect(thrownBy(() => recorder.endTest()).errors).toMatchObject([
      { message: expect.stringMatching(/thread \d+ did not call endTest/) },
    ])
    expect((await lastRow(writer)).timers.dur).toBe(3e6)
    recorder.endTest()
  })

  test('one that never attached is reported', () => {
    const recorder = createSynchronizedRecorder(createRawRecorder(createMemoryWriter()))
    recorder.share()
    expect(() => recorder.endTest()).toThrow(/never reached attachRecorder/)
    expect(() => attachRecorder({})).toThrow(/handle from share/)
  })

  test("a handle serves several tests, and one thread's gauges do not undo another's", async () => {
    const writer = createMemoryWriter()
    const recorder = createSynchronizedRecorder(createRawRecorder(writer))
    const handle = structuredClone(recorder.share())
    const [a, b] = [attachRecorder(handle), attachRecorder(handle)]
    recorder.setWorkers(2)
    a.setFailed(true)
    for (const _ of range(2)) {
      for (const each of [a, b]) {
        each.endIteration(1)
        each.incOperations(5)
        each.endTest()
      }
      recorder.endTest()
    }
    expect(await lastRow(writer)).toMatchObject({
      counters: { n: 4, ops: 20 },
      gauges: { workers: 2, failed: true },
    })
  })

  test('a synchronized collector takes recorders and threads', async () => {
    const writer = createMemoryWriter()
    const collector = createSynchronizedCollector(createBasicCollector(writer))
    const remote = attachRecorder(collector.share())
    const local = createSingleRecorder(collector)
    remote.endIteration(1)
    local.endIteration(2)
    local.endTest()
    await once(worker('recorder.endIteration(4); recorder.endTest()', { handle: collector.share() }), 'exit')
    expect(() => collector.flush()).toThrow(/^1 problem.*did not call endTest/)
    expect((await lastRow(writer)).timers.dur).toBe(7e6)
  })
})

test('what an overlapping call gives before it awaits stays its own', async () => {
  const { points, collector } = spyCollector()
  const recorder = createSynchronizedRecorder(createRawRecorder(collector, { clock: fakeClock() }))
  const slow = recorder.measure(async () => {
    recorder.setDuration(1000)
    await new Promise(setImmediate)
  })
  await Promise.all([slow, recorder.measure(async () => {})])
  expect(points.map(({ timers }) => timers.dur)).toEqual([0, 1e9])
})
