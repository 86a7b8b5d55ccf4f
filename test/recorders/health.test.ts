import { expect, test } from 'vitest'
import { createMemoryWriter, createSingleRecorder, startHealthSampler } from '../../src/index.js'
import { samplesOf } from '../support/index.js'

test('health is sampled inside a loop that never yields, with its garbage collections', async () => {
  const writer = createMemoryWriter()
  const recorder = createSingleRecorder(createMemoryWriter())
  const sampler = startHealthSampler(writer, { interval: 1 })
  const kept = []
  for (let i = 0; i < 20_000; i++) {
    recorder.measure(() => {
      kept[i % 10] = new Array(1000).fill(i)
    })
  }
  sampler.stop()
  sampler.stop()
  const samples = await samplesOf(writer.bytes())
  const total = (key) => samples.reduce((sum, sample) => sum + sample[key], 0)
  expect(samples.length).toBeGreaterThan(2)
  for (const key of ['gc.count', 'gc.pause', 'cpu.user', 'memory.heapUsed'])
    expect(total(key)).toBeGreaterThan(0)
  expect(samples[0]).toMatchObject({ ts: expect.any(Date), 'eventLoop.delayMax': 0 })
})

test('a failed write is thrown by stop', () => {
  const writer = createMemoryWriter()
  const sampler = startHealthSampler(writer)
  writer.close()
  expect(() => sampler.stop()).toThrow(/is closed/)
})
