// These files stand for what users have stored. They are never regenerated.
import { expect, test } from 'vitest'
import { compare, summarize } from '../src/index.js'
import { fixture, samplesOf } from './support/index.js'

test('format 1: recordings of iterations of 1 to 100 ns open whole', async () => {
  const { benchmarks } = await summarize(fixture('format-1/run'), { strict: true })
  const whole = {
    processes: 1,
    iterations: 100,
    operations: 200,
    duration: 5050,
    failed: false,
    incomplete: false,
    latency: { p50: 50, max: 100 },
  }
  expect(benchmarks).toMatchObject([
    { ...whole, name: 'histograms' },
    { ...whole, name: 'killed', incomplete: true },
    { ...whole, name: 'passthrough' },
    { ...whole, name: 'raw', phases: [{ name: 'query', count: 100, duration: 100 }] },
    { ...whole, name: 'rotated' },
  ])
})

test('format 1: custom points open whole', async () => {
  expect(await samplesOf(fixture('format-1/run/custom.ftdc'))).toEqual([
    { ratio: 0.1, big: 2n ** 62n },
    { ratio: -2.5, big: -1 },
  ])
})

test('format 1: a lockstep comparison keeps its pairing', async () => {
  const { benchmarks } = await compare(fixture('format-1/lockstep/base'), fixture('format-1/lockstep/head'))
  expect(benchmarks).toMatchObject([{ verdict: 'slower', method: 'lockstep', ratio: expect.closeTo(1.1, 5) }])
})

const compareSides = (folder) => compare(fixture(`${folder}/base`), fixture(`${folder}/head`))

test('format 1: turns with quartiles get the figures that the run which stored them printed', async () => {
  expect((await compareSides('format-1/lockstep-quartiles')).benchmarks).toMatchObject([
    {
      verdict: 'slower',
      ratio: expect.closeTo(1.064898202432239, 12),
      low: expect.closeTo(1.03719713119572, 12),
      high: expect.closeTo(1.0933391034702216, 12),
      base: { value: 1055268.8684210526 },
      head: { value: 1150858.7944862153 },
    },
  ])
})

test('format 1: turns without quartiles keep their pairing, and their conditions', async () => {
  expect(await compareSides('format-1/lockstep-conditions')).toMatchObject({
    warnings: [expect.stringContaining('concurrency "task" was ignored')],
    benchmarks: [{ verdict: 'slower', method: 'lockstep', ratio: expect.closeTo(1.1, 5) }],
  })
})
