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
