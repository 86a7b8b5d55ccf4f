// The ways into a file that the model's test does not take. Each loop does a true 1,000 a second.
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { Phases } from '../../recorders/core/phases.js'
import * as perfrec from '../../src/index.js'
import { chunksOf, EPOCH, fakeClock, range, tempDir } from '../support/index.js'

function setUp(options = {}) {
  const path = join(tempDir(), 'x.ftdc')
  const clock = fakeClock()
  const file = perfrec.createFileWriter(path, options)
  const loop = (recorder, count, work = () => {}) => {
    for (const i of range(count)) {
      recorder.beginIteration()
      clock.advance(1)
      recorder.incOperations(1)
      work(i)
      recorder.endIteration()
    }
  }
  const read = async () => {
    file.close()
    return (await perfrec.summarize(path, { onWarning() {} })).benchmarks[0]
  }
  return { path, clock, file, loop, read }
}

/** A collector of the user's own, which passes on points and so no notes. */
const wrapped = (file) => {
  const inner = perfrec.createBasicCollector(file)
  return { addEvent: (point) => inner.addEvent(point), flush: () => inner.flush() }
}

test('a random sample says that it is one, and gives no rates', async () => {
  const { path, clock, file, loop, read } = setUp()
  const collector = perfrec.createRandomSamplingCollector(file, { percent: 10, sumAll: false, seed: 1 })
  const recorder = perfrec.createRawRecorder(collector, { clock })
  loop(recorder, 1000)
  recorder.endTest()
  expect(await read()).toMatchObject({
    sampled: true,
    incomplete: false,
    latency: { mean: 1e6 },
    throughput: { iterations: null, operations: null, size: null, errors: null },
  })
  expect((await chunksOf(path))[0].metadata.perfrec.sampledPercent).toBe(10)
})

test.each([
  ['grouped', (target, clock) => perfrec.createGroupedRecorder(target, 1000, { clock }), 1000],
  ['raw', (target, clock) => perfrec.createRawRecorder(target, { clock }), expect.closeTo(1000, 0)],
  ['single', (target, clock) => perfrec.createSingleRecorder(target, { clock }), null],
])('%s rows without notes are timed by their timestamps', async (_, create, rate) => {
  const { clock, file, loop, read } = setUp()
  const recorder = create(wrapped(file), clock)
  loop(recorder, 3000)
  recorder.endTest()
  expect(await read()).toMatchObject({ operations: 3000, throughput: { operations: rate } })
})

test('points that no test accounts for stretch the time with the count', async () => {
  const { clock, file, loop, read } = setUp()
  const collector = perfrec.createBasicCollector(file)
  const recorder = perfrec.createRawRecorder(collector, { clock })
  loop(recorder, 100)
  for (const _ of range(900)) {
    clock.advance(1)
    collector.addEvent({ ts: new Date(clock.wall()), counters: { n: 1, ops: 1 }, timers: { dur: 1e6 } })
  }
  recorder.endTest()
  expect(await read()).toMatchObject({ wallTime: 1e9, throughput: { operations: 1000 } })
})

test('a test that counts without iterating has no time, and so no rate', async () => {
  const { clock, file, loop, read } = setUp()
  const recorder = perfrec.createRawRecorder(file, { clock })
  loop(recorder, 100)
  recorder.endTest()
  recorder.incOperations(5000)
  recorder.endTest()
  expect(await read()).toMatchObject({
    operations: 5100,
    incomplete: false,
    throughput: { operations: null },
  })
})

test("a short replay's time starts before its first timestamp", async () => {
  const { file, read } = setUp()
  const recorder = perfrec.createSingleRecorder(file)
  for (const second of [1, 2]) {
    recorder.setTime(EPOCH + 1000 * second)
    recorder.endIteration(1000)
  }
  recorder.endTest()
  expect(await read()).toMatchObject({ wallTime: 2e9, throughput: { iterations: 1 } })
})

test('an end note that left out the warm-up, as format 1 allows, is widened to the rows', async () => {
  const { clock, file, loop, read } = setUp()
  const recorder = perfrec.createRawRecorder(wrapped(file), { clock })
  file.setMetadata({ perfrecNote: { kind: 'begin' } })
  loop(recorder, 4000)
  recorder.endTest()
  file.setMetadata({ perfrecNote: { kind: 'end', start: EPOCH + 3000, end: EPOCH + 4000 } })
  expect((await read()).throughput.operations).toBeCloseTo(1000, 0)
})

test.each([
  ['running totals', perfrec.createBasicCollector, 1000],
  ['increments', perfrec.createPassthroughCollector, null],
])('a damaged chunk of %s', async (_, createCollector, rate) => {
  const { path, clock, file, loop, read } = setUp()
  const recorder = perfrec.createRawRecorder(createCollector(file), { clock })
  loop(recorder, 100)
  file.flush()
  loop(recorder, 100)
  file.flush()
  const damageAt = file.info.bytes - 20
  loop(recorder, 100)
  recorder.endTest()
  writeFileSync(path, readFileSync(path).fill(0xff, damageAt, damageAt + 8))
  expect(await read()).toMatchObject({ incomplete: true, throughput: { operations: rate } })
})

describe.each([
  ['running totals', perfrec.createBasicCollector],
  ['increments', perfrec.createPassthroughCollector],
])('%s whose oldest parts are deleted', (_, createCollector) => {
  const rotate = { fileBytes: 3000, totalBytes: 9000 }

  test.each(['endTest', 'reset', 'flush'])('keep their rate over many of %s', async (step) => {
    const { clock, file, loop, read } = setUp({ rotate })
    const recorder = perfrec.createRawRecorder(createCollector(file), { clock })
    for (const _ of range(60)) {
      loop(recorder, 100)
      if (step !== 'flush') recorder[step]()
      if (step !== 'flush') clock.advance(500)
      file.flush()
    }
    recorder.endTest()
    expect(await read()).toMatchObject({ trimmed: true, incomplete: false, throughput: { operations: 1000 } })
  })

  test('keep a failure and a loss', async () => {
    const { clock, file, loop, read } = setUp({ rotate })
    const recorder = perfrec.createRawRecorder(createCollector(file), { clock })
    loop(recorder, 10, (i) => recorder.setFailed(i === 3))
    recorder.measure(() => new Promise(() => {}))
    expect(() => recorder.endTest()).toThrow(/still open/)
    for (const _ of range(60)) {
      loop(recorder, 10)
      recorder.endTest()
    }
    expect(await read()).toMatchObject({ trimmed: true, failed: true, incomplete: true, unfinished: 1 })
  })
})

test("a synchronized collector's time covers its threads, with or without its flush", async () => {
  for (const flush of [true, false]) {
    const { clock, file, loop, read } = setUp()
    const collector = perfrec.createSynchronizedCollector(perfrec.createBasicCollector(file))
    const thread = perfrec.attachRecorder(collector.share(), { clock })
    loop(thread, 900)
    thread.endTest()
    const recorder = perfrec.createRawRecorder(collector, { clock })
    loop(recorder, 100)
    recorder.endTest()
    if (flush) collector.flush()
    expect(await read()).toMatchObject({ wallTime: 1e9, incomplete: false, throughput: { operations: 1000 } })
  }
})

test.each([
  ['raw', (file, clock) => perfrec.createRawRecorder(file, { clock }), 2650],
  ['grouped', (file, clock) => perfrec.createGroupedRecorder(file, 100, { clock }), 2600],
  ['single', (file, clock) => perfrec.createSingleRecorder(file, { clock }), 100],
])(
  'a reset of the %s recorder keeps the phases of just the iterations that it keeps',
  async (_, create, kept) => {
    const { clock, file, loop, read } = setUp()
    const recorder = create(file, clock)
    const phases = new Phases(recorder)
    loop(recorder, 2550, () => phases.add('half', 0.5))
    recorder.reset()
    loop(recorder, 100, () => phases.add('half', 0.5))
    recorder.endTest()
    expect(await read()).toMatchObject({ iterations: kept, phases: [{ count: kept, share: 0.5 }] })
  },
)

test.each(['fork', 'thread'])(
  "a call that outlasts a reset does not bring back the time of a %s's warm-up",
  async (kind) => {
    const { clock, file, loop, read } = setUp()
    const recorder = perfrec.createSynchronizedRecorder(perfrec.createSingleRecorder(file, { clock }))
    const client = kind === 'fork' ? recorder.fork() : perfrec.attachRecorder(recorder.share(), { clock })
    const slow = recorder.fork()
    slow.beginIteration()
    loop(client, 3000)
    recorder.reset()
    slow.endIteration()
    loop(client, 1000)
    client.endTest()
    recorder.endTest()
    expect(await read()).toMatchObject({ iterations: 1001, wallTime: 1e9, throughput: { operations: 1000 } })
  },
)

test("a later end note that left out its test's warm-up, as format 1 allows, gives no rate", async () => {
  const rateWith = async (warmUp) => {
    const { file, read } = setUp()
    const collector = perfrec.createBasicCollector(file)
    for (const [start, before] of [
      [EPOCH, 0],
      [EPOCH + 9000, warmUp],
    ]) {
      collector.addNote({ kind: 'begin' })
      for (const i of range(before + 100))
        collector.addEvent({ ts: new Date(start - before + i + 1), counters: { n: 1, ops: 1 } })
      collector.flush()
      collector.addNote({ kind: 'end', start, end: start + 100 })
    }
    return (await read()).throughput.operations
  }
  expect([await rateWith(0), await rateWith(300)]).toEqual([1000, null])
})

test('a comparison warns where only one side kept its warm-up', async () => {
  const [base, head] = [perfrec.createRawRecorder, perfrec.createSingleRecorder].map((create) => {
    const { path, clock, file, loop } = setUp()
    const recorder = create(file, { clock })
    loop(recorder, 100)
    recorder.reset()
    loop(recorder, 100)
    recorder.endTest()
    file.close()
    return path
  })
  expect((await perfrec.compare(base, head)).warnings).toEqual([
    expect.stringMatching(/before a reset.*kept in the base/),
  ])
  expect((await perfrec.compare(base, base)).warnings).toEqual([])
})
