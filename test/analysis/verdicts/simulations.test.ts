// Seeded runs that stop as soon as the real rule says that they are settled.
import { describe, expect, test } from 'vitest'
import { mean, variance } from '../../../src/statistics/descriptive.js'
import { range, seeded } from '../../support/index.js'
import { ratiosUntilSettled } from '../replicates.js'

/** One process's logarithmic noise: Student's t of 4 degrees, and in 2 of 100 a stray that is only ever slower. */
function noiseOf({ normal, uniform }, spread) {
  const heavy = () => normal() / Math.sqrt(-Math.log(uniform() * uniform()) / 2)
  return () => spread * (0.4 * heavy() + (uniform() < 0.02 ? 3 : 0))
}

function simulate(trials, { ratio = 1, spread = 0.02, extra = () => 0, ...options }) {
  const random = seeded(7)
  const noise = noiseOf(random, spread)
  const pair = () => ratio * Math.exp(noise() - noise() + extra(random))
  const all = range(trials).map(() => ratiosUntilSettled(pair, { tested: 30, most: 135, ...options }))
  return {
    pairs: mean(all.map(({ pairs }) => pairs)),
    share: (holds) => all.filter(({ worst }) => holds(worst)).length / trials,
  }
}

const is =
  (wanted) =>
  ({ verdict }) =>
    verdict === wanted

test('the noise has the spread that it is given', () => {
  const noise = noiseOf(seeded(1), 0.02)
  expect(Math.sqrt(variance(range(50_000).map(() => noise() - noise())))).toBeCloseTo(0.02, 3)
})

describe('one of 30 benchmarks, with a spread of 2%', () => {
  test('equal code takes at most 10 pairs on average, and its suite has at most 1 false alarm in 100', () => {
    const { pairs, share } = simulate(3000, {})
    expect(pairs).toBeLessThanOrEqual(10)
    expect(share(is('unchanged'))).toBeGreaterThan(0.99)
    expect(30 * share(is('slower'))).toBeLessThanOrEqual(0.01)
  })

  test('5% slower is passed at most 1 time in 1,000', () => {
    const { share } = simulate(4000, { ratio: 1.05 })
    expect(share(is('unchanged'))).toBeLessThanOrEqual(0.001)
    expect(share(is('slower'))).toBeGreaterThan(0.99)
  })

  test('a slowdown of just the band is passed at most 5 times in 100', () => {
    expect(simulate(500, { ratio: 1.03 }).share(is('unchanged'))).toBeLessThanOrEqual(0.05)
  })

  test.each([0.02, 0])(
    'one head process in five that is 30% slower passes at most 30 times in 100, at a spread of %d',
    (spread) => {
      const extra = ({ uniform }) => (uniform() < 0.2 ? Math.log(1.3) : 0)
      expect(simulate(600, { spread, extra, most: 25 }).share(is('unchanged'))).toBeLessThanOrEqual(0.3)
    },
  )
})

test.each([
  { spread: 0.04, most: 40 },
  { spread: 0.2 },
  { spread: 0.02, ratio: 1.03 },
  { spread: 0.1, ratio: 1.25 },
  { spread: 0.15, ratio: 2 },
])('with %j, the last interval holds the true ratio 99 times in 100, and the bound 95 times', (options) => {
  const { ratio = 1 } = options
  const { share } = simulate(800, { tested: 1, most: 12, ...options })
  expect(share(({ low, high }) => ratio < low || ratio > high)).toBeLessThanOrEqual(0.01)
  expect(share(({ bound }) => ratio > bound)).toBeLessThanOrEqual(0.05)
})
