// Any sequence of steps, through every recorder and collector, reads back as a plain model says.
import { join } from 'node:path'
import fc from 'fast-check'
import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import * as perfrec from '../../src/index.js'
import { fakeClock, tempDir } from '../support/index.js'
import { Model } from '../support/model.js'
import { COLLECTORS, INTERVAL, RECORDERS } from '../support/strategies.js'

const SEED = Number(process.env.MODEL_SEED ?? 14)
const RUNS = Number(process.env.MODEL_RUNS ?? 40)

const ms = fc.integer({ min: 1, max: 400 })
const counts = fc.record({ ops: fc.nat(9), size: fc.nat(999), errors: fc.nat(1) })
const lane = fc.nat(2)
const step = (weight, kind, fields = {}) => ({
  weight,
  arbitrary: fc.record({ kind: fc.constant(kind), ...fields }),
})
const steps = (careless) =>
  fc.array(
    fc.oneof(
      step(10, 'iterate', { ms, counts, way: fc.constantFrom('begin', 'measure') }),
      step(4, 'wait', { ms }),
      step(4, 'forkBegin', { lane }),
      step(4, 'forkEnd', { lane, ms, counts }),
      step(4, 'threadBegin', { lane }),
      step(4, 'threadEnd', { lane, ms, counts }),
      step(2, 'reset'),
      step(2, 'endTest', { careless: careless ? fc.boolean() : fc.constant(false) }),
      step(1, 'append'),
      step(2, 'read'),
      ...(careless
        ? [step(1, 'blip'), step(1, 'overlap', { ms, counts }), step(1, 'threadDies', { lane })]
        : []),
    ),
    { maxLength: 40, size: 'max' },
  )
const scenario = fc.record({
  collector: fc.constantFrom(...Object.keys(COLLECTORS)),
  rotate: fc.constantFrom(undefined, { fileBytes: 2500 }),
  steps: fc.boolean().chain(steps),
})

// Threads are polled, and interval recorders tick, only where a step says so.
beforeEach(
  () => void vi.useFakeTimers({ toFake: ['setTimeout', 'setInterval', 'clearTimeout', 'clearInterval'] }),
)
beforeEach(() => void vi.spyOn(process, 'emitWarning').mockReturnValue())
afterEach(() => void vi.useRealTimers().restoreAllMocks())

/** Does each step on a real recording and on the model. */
class Driver {
  clock = fakeClock()
  forks = new Map()
  threads = new Map()

  constructor(path, recorder, { collector, rotate }) {
    const [createRecorder, , emits] = RECORDERS[recorder]
    const [createCollector, everyPoint] = COLLECTORS[collector]
    Object.assign(this, { path, createRecorder, createCollector, everyPoint, rotate })
    this.model = new Model(emits, INTERVAL)
    this.open()
  }

  open() {
    this.file = perfrec.createFileWriter(this.path, { ifExists: 'append', rotate: this.rotate })
    const inner = this.createRecorder(this.createCollector(this.file), { clock: this.clock })
    this.recorder = perfrec.createSynchronizedRecorder(inner)
  }

  wait({ ms }) {
    this.clock.advance(ms)
  }

  count(recorder, { ops, size, errors }) {
    recorder.incOperations(ops)
    recorder.incSize(size)
    recorder.incError(errors)
  }

  iterate({ ms, counts, way }) {
    const { recorder, clock, model } = this
    const began = clock.time
    const work = () => {
      clock.advance(ms)
      this.count(recorder, counts)
    }
    model.begin(began)
    if (way === 'measure') recorder.measure(work)
    else for (const act of [() => recorder.beginIteration(), work, () => recorder.endIteration()]) act()
    model.add(began, clock.time, counts)
  }

  overlap({ ms, counts }) {
    this.model.begin(this.clock.time)
    this.recorder.beginIteration()
    this.wait({ ms })
    this.model.overlaps++
    this.iterate({ ms, counts, way: 'begin' })
  }

  blip() {
    this.recorder.setFailed(true)
    this.recorder.setFailed(false)
    this.model.failed = true
  }

  forkBegin({ lane }) {
    if (this.forks.has(lane)) return
    const recorder = this.recorder.fork()
    this.forks.set(lane, { recorder, began: this.clock.time })
    this.model.begin(this.clock.time)
    recorder.beginIteration()
  }

  forkEnd({ lane, ms, counts }) {
    this.finish(this.forks.get(lane), ms, counts)
    this.forks.delete(lane)
  }

  threadBegin({ lane }) {
    if (!this.threads.has(lane)) {
      const recorder = perfrec.attachRecorder(structuredClone(this.recorder.share()), { clock: this.clock })
      this.threads.set(lane, { recorder })
    }
    const thread = this.threads.get(lane)
    if (thread.began !== undefined) return
    thread.began = this.clock.time
    thread.recorder.beginIteration()
  }

  threadEnd({ lane, ms, counts }) {
    this.finish(this.threads.get(lane), ms, counts)
    this.poll()
  }

  threadDies({ lane }) {
    if (this.threads.delete(lane)) this.model.deadThreads++
  }

  finish(call, ms, counts) {
    if (call?.began === undefined) return
    this.wait({ ms })
    this.count(call.recorder, counts)
    call.recorder.endIteration()
    this.model.add(call.began, this.clock.time, counts)
    call.began = undefined
  }

  /** What the owner's timer does every 10 ms. */
  poll() {
    this.recorder.threads?.drain()
  }

  reset() {
    this.recorder.reset()
    this.model.reset()
    for (const fork of this.forks.values()) fork.forgiven = true
  }

  endTest({ careless }) {
    const none = { ms: 1, counts: { ops: 0, size: 0, errors: 0 } }
    for (const lane of careless ? [] : [0, 1, 2]) {
      this.forkEnd({ lane, ...none })
      this.threadEnd({ lane, ...none })
    }
    let open = [...this.forks.values()].filter(({ forgiven }) => !forgiven).length
    for (const { recorder, began } of this.threads.values()) {
      recorder.endTest()
      if (began !== undefined) open++
    }
    this.forks.clear()
    this.threads.clear()
    expect(throws(() => this.recorder.endTest())).toBe(this.model.endTest(open))
  }

  append() {
    this.endTest({ careless: false })
    this.file.close()
    this.open()
  }

  async summary() {
    const { benchmarks } = await perfrec.summarize(this.path, { strict: true }).catch((error) => {
      expect(error.message).toMatch(/no samples/)
      return { benchmarks: [] }
    })
    return benchmarks[0]
  }

  /** Mid-run, the file holds the first so many of the emitted iterations. */
  async read() {
    this.file.saveOpenChunk()
    const summary = await this.summary()
    const iterations = summary?.iterations ?? 0
    if (this.everyPoint) expect(iterations).toBe(this.model.stored.length)
    if (iterations === 0) return
    const { throughput, wallTime, failed, ...expected } = this.model.summary(iterations)
    expect(summary).toMatchObject(expected)
    // A sampling collector may still hold rows that a note has already spoken of.
    if (this.everyPoint || summary.throughput.iterations !== null)
      expect(summary).toMatchObject({ throughput, wallTime })
  }

  async close() {
    this.endTest({ careless: false })
    this.file.close()
    const summary = await this.summary()
    const expected = this.model.summary()
    if (summary === undefined) expect(expected).toMatchObject({ iterations: 0, failed: false })
    else expect(summary).toMatchObject(expected)
  }
}

function throws(action) {
  try {
    action()
    return false
  } catch (error) {
    expect(error).toBeInstanceOf(AggregateError)
    return true
  }
}

test.each(Object.keys(RECORDERS))('the %s recorder agrees with the model', async (recorder) => {
  const folder = tempDir()
  let files = 0
  const property = fc.asyncProperty(scenario, async ({ steps, ...options }) => {
    const driver = new Driver(join(folder, `${files++}/x.ftdc`), recorder, options)
    for (const each of steps) await driver[each.kind](each)
    await driver.close()
  })
  await fc.assert(property, { seed: SEED + recorder.length, numRuns: RUNS })
})
