import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import * as perfrec from '../../src/index.js'
import { chunksOf, fakeClock, range, samplesOf, tempDir } from '../support/index.js'
import { COLLECTORS, RECORDERS } from '../support/strategies.js'

describe.each(Object.entries(RECORDERS))('the %s recorder', (_, [createRecorder, keeps]) => {
  test.each(Object.entries(COLLECTORS))(
    'into %s gives the exact totals of two tests',
    async (collector, [createCollector, everyPoint]) => {
      const path = join(tempDir(), 'x.ftdc')
      const clock = fakeClock()
      const file = perfrec.createFileWriter(path)
      const recorder = createRecorder(createCollector(file), { clock })
      recorder.setWorkers(3)
      for (const i of range(200)) {
        recorder.beginIteration()
        recorder.incOperations(2)
        recorder.incSize(i)
        if (i % 50 === 0) recorder.incError(1)
        clock.advance(i + 2)
        recorder.endIteration(i + 1)
        if (i === 120) recorder.endTest()
      }
      recorder.incSize(2n ** 60n)
      recorder.endTest()
      file.close()

      const size = 19_900n + 2n ** 60n
      const [summary] = (await perfrec.summarize(path)).benchmarks
      expect(summary).toMatchObject({
        iterations: 200,
        operations: 400,
        size,
        errors: 4,
        duration: 20_100e6,
        total: 20_300e6,
        wallTime: 20_300e6,
        workers: { min: 3, max: 3 },
        failed: false,
        incomplete: false,
      })
      if (keeps === 'histograms' || (keeps === 'rows' && everyPoint))
        expect(summary.latency.p90 / 180e6).toBeCloseTo(1, 4)
      else expect(summary.latency.p90).toBeNull()
      for (const { metrics } of await chunksOf(path)) expect(metrics).toHaveLength(11)
      if (collector !== 'passthrough')
        expect((await samplesOf(path)).at(-1).counters).toEqual({ n: 200, ops: 400, size, errors: 4 })
    },
  )

  test('drops at a reset only what it had not emitted, and reports a bad value once', async () => {
    const writer = perfrec.createMemoryWriter()
    const recorder = createRecorder(writer, { clock: fakeClock() })
    recorder.beginIteration()
    recorder.incOperations(5)
    recorder.reset()
    recorder.measure(() => recorder.incSize(-1))
    recorder.setFailed(true)
    expect(() => recorder.endTest()).toThrow(AggregateError)
    recorder.endTest()
    expect((await samplesOf(writer.bytes())).at(-1)).toMatchObject({
      counters: { n: 1, ops: 0 },
      gauges: { failed: true },
    })
  })
})
