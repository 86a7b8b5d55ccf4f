import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import * as perfrec from '../../src/index.js'
import { fakeClock, range, record, spyCollector, tempDir, thrownBy } from '../support/index.js'

function setUp(create = perfrec.createRawRecorder) {
  const path = join(tempDir(), 'x.ftdc')
  const clock = fakeClock()
  const file = perfrec.createFileWriter(path)
  const recorder = perfrec.createSynchronizedRecorder(create(file, { clock }))
  const read = async () => {
    file.close()
    return (await perfrec.summarize(path)).benchmarks[0]
  }
  const judge = async () =>
    (await perfrec.compare(record(join(tempDir(), 'x.ftdc'), [40]), path)).benchmarks[0]
  return { path, clock, file, recorder, read, judge }
}

const never = () => new Promise(() => {})

test('calls that never end are reported once, stored, and fail a comparison', async () => {
  const { recorder, read, judge } = setUp()
  for (const i of range(10)) recorder.measure(i % 2 ? never : () => {})
  recorder.fork().beginIteration()
  recorder.fork().beginIteration()
  expect(() => recorder.endTest()).toThrow(/7 calls were still open/)
  recorder.endIteration(1)
  recorder.endTest()
  expect(await read()).toMatchObject({
    iterations: 6,
    unfinished: 7,
    incomplete: true,
    loss: '7 calls never ended',
  })
  expect((await judge()).verdict).toBe('failed')
})

test('with the timeout that the message advises, a hung call is an error', async () => {
  const { recorder, read } = setUp()
  await recorder.measure(() => Promise.race([never(), Promise.reject(new Error('timeout'))])).catch(() => {})
  recorder.endTest()
  expect(await read()).toMatchObject({ errors: 1, unfinished: 0, incomplete: false, loss: null })
})

test("the recorder's own open iteration is stored too, and warned of", async () => {
  const warning = vi.spyOn(process, 'emitWarning').mockReturnValue()
  onTestFinished(() => warning.mockRestore())
  const { recorder, read } = setUp()
  recorder.endIteration(1)
  recorder.beginIteration()
  recorder.endTest()
  expect(warning.mock.calls).toEqual([[expect.stringMatching(/still open/), 'PerfrecWarning']])
  expect(await read()).toMatchObject({ incomplete: true, unfinished: 1 })
})

test.each([
  ['one recorder', (recorder) => recorder, true],
  ['the forks that the message advises', (recorder) => recorder.fork(), false],
])('eight clients on %s', async (_, recorderOf, spoiled) => {
  const { clock, recorder, read, judge } = setUp()
  const clients = range(8).map(() => recorderOf(recorder))
  for (const client of clients) client.beginIteration()
  clock.advance(40)
  for (const client of clients) client.endIteration(40)
  if (spoiled)
    expect(() => recorder.endTest()).toThrow(/inside an open iteration \(7 in all\).*measure\(\).*fork\(\)/)
  else recorder.endTest()
  expect(await read()).toMatchObject({
    incomplete: spoiled,
    loss: spoiled ? expect.stringMatching(/overlapped/) : null,
  })
  expect((await judge()).verdict === 'failed').toBe(spoiled)
})

test('a base whose iterations overlapped is no standard', async () => {
  const { path, file, recorder } = setUp()
  for (const _ of range(2)) recorder.beginIteration()
  recorder.endIteration(1)
  expect(() => recorder.endTest()).toThrow(/inside an open iteration/)
  file.close()
  const { benchmarks } = await perfrec.compare(path, record(join(tempDir(), 'x.ftdc'), [40]))
  expect(benchmarks).toMatchObject([{ verdict: 'inconclusive', reason: expect.stringMatching(/overlapped/) }])
})

test('a fork has one iteration at a time too, and may measure inside it', () => {
  const { recorder } = setUp()
  const fork = recorder.fork()
  fork.beginIteration()
  fork.beginIteration()
  fork.measure(() => {})
  expect(thrownBy(() => recorder.endTest()).errors.map(({ message }) => message)).toEqual([
    expect.stringMatching(/inside an open iteration \(1 in all\)/),
    expect.stringMatching(/^1 call was still open/),
  ])
  fork.beginIteration()
  fork.endIteration()
  recorder.endTest()
})

test("through a user's own collector, which takes no notes, a loss is a failed point", () => {
  const { points, collector } = spyCollector()
  const recorder = perfrec.createSingleRecorder(collector)
  recorder.measure(never)
  expect(() => recorder.endTest()).toThrow(/still open/)
  expect(points).toMatchObject([{ gauges: { failed: true } }])
})

test('a failure outlives a close without endTest', async () => {
  const { recorder, read } = setUp(perfrec.createSingleRecorder)
  recorder.setFailed(true)
  expect((await read()).failed).toBe(true)
})

test.each([true, false])(
  "a collector's dead thread makes the file incomplete (flushed: %s)",
  async (flush) => {
    const { file, read } = setUp()
    const collector = perfrec.createSynchronizedCollector(perfrec.createBasicCollector(file))
    perfrec.attachRecorder(collector.share()).endIteration(1)
    if (flush) expect(() => collector.flush()).toThrow(/did not call endTest/)
    expect(await read()).toMatchObject({ iterations: 1, incomplete: true })
  },
)

test("in a collector, each point has its own thread's gauges", () => {
  const { points, collector } = spyCollector()
  const synchronized = perfrec.createSynchronizedCollector(collector)
  const clock = fakeClock()
  const threads = range(2).map(() => perfrec.attachRecorder(synchronized.share(), { clock }))
  threads[0].setState(7)
  for (const thread of [...threads, ...threads]) thread.measure(() => clock.advance(1))
  for (const thread of threads) thread.endTest()
  synchronized.flush()
  expect(points.map(({ gauges }) => gauges.state)).toEqual([7, 0, 7, 0])
})

test("a thread's failure outlives the thread", async () => {
  const { recorder, read } = setUp()
  perfrec.attachRecorder(recorder.share()).setFailed(true)
  expect(() => recorder.endTest()).toThrow(/did not call endTest/)
  expect((await read()).failed).toBe(true)
})
