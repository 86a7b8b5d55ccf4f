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

test('format 1: turns with quartiles keep their figures and their pairing', async () => {
  const sides = ['base', 'head'].map((side) => summarize(fixture(`format-1/lockstep-quartiles/${side}`)))
  expect((await Promise.all(sides)).flatMap(({ benchmarks }) => benchmarks)).toMatchObject([
    { processes: 8, iterations: 457, latency: { mean: 1063100.9562363238, p50: 1009947 } },
    { processes: 8, iterations: 457, latency: { mean: 1148667.6783369803, p50: 1078384 } },
  ])
  expect((await compareSides('format-1/lockstep-quartiles')).benchmarks).toMatchObject([
    { method: 'lockstep', ratio: expect.closeTo(1148667 / 1063100, 2) },
  ])
})

test('format 1: turns without quartiles keep their pairing, and their conditions', async () => {
  expect(await compareSides('format-1/lockstep-conditions')).toMatchObject({
    warnings: [expect.stringContaining('concurrency "task" was ignored')],
    benchmarks: [{ verdict: 'slower', method: 'lockstep', ratio: expect.closeTo(1.1, 5) }],
  })
})
