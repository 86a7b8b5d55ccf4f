import { describe, expect, test } from 'vitest'
import { isLook, lockstepEffect } from '../../src/analysis/lockstep.js'
import { ALPHA, judge } from '../../src/analysis/verdict.js'
import { signedRankCritical, signedRankInterval } from '../../src/statistics/ranks.js'
import { range, seeded } from '../support/index.js'

test.each([
  [5, 0.05, -1],
  [6, 0.05, 0],
  [10, 0.05, 8],
  [10, 0.01, 3],
  [20, 0.05, 52],
  [20, 0.01, 37],
  [30, 0.01, 109],
])("the critical signed-rank sum for %d at %d is the table's %d", (n, alpha, value) =>
  expect(signedRankCritical(n, alpha)).toBe(value),
)

test('the center is the median of the Walsh averages', () => {
  // Of the 21 averages of these six, the 11th is 4; with a critical sum of 0 the interval is their range.
  expect(signedRankInterval([1, 2, 3, 5, 6, 40], 0.05)).toEqual({ estimate: 4, low: 1, high: 40 })
})

describe('seeded simulations of a run that stops as soon as it is settled', () => {
  const TRIALS = 600

  /** `noise` is between the processes of a pair, and `bursts` adds to their totals alone. */
  function simulate({ every = 1, rare = 0, noise = 0.015, bursts = 0.02, strays = 0 }) {
    const { normal, uniform } = seeded(7)
    const side = (quick, total) => ({ turns: { calls: [1], quartiles: [quick], durations: [total] } })
    return range(TRIALS).map(() => {
      const pairs = []
      while (true) {
        const quick = every * Math.exp(noise * normal() * (uniform() < strays ? 8 : 1))
        pairs.push([side(1, 1), side(quick, quick * (1 + rare) * Math.exp(bursts * normal()))])
        if (!isLook(pairs.length) && pairs.length < 22) continue
        const effect = lockstepEffect(pairs, ALPHA, 2)
        const verdict = judge(effect, 2)
        if (verdict !== 'inconclusive' || pairs.length === 22) return { ...effect, verdict }
      }
    })
  }
  const share = (results, wanted) => results.filter(wanted).length / TRIALS

  test.each([{}, { noise: 0.05, bursts: 0.1 }, { strays: 0.1 }])(
    'identical code with %j seldom raises an alarm',
    (options) => {
      expect(
        share(simulate(options), ({ verdict }) => verdict === 'slower' || verdict === 'faster'),
      ).toBeLessThanOrEqual(0.01)
    },
  )

  test.each([1, 1.025, 1.2])('intervals cover a true ratio of %d', (every) => {
    const covers = ({ low, high }) => low <= Math.log(every) && Math.log(every) <= high
    expect(share(simulate({ every, noise: 0.03 }), covers)).toBeGreaterThan(0.985)
  })

  test.each([
    { every: 1.05 },
    { every: 1.05, noise: 0.025, bursts: 0.1 },
    { rare: 0.2, bursts: 0.1 },
    { rare: 0.06 },
    { every: 0.95, rare: 0.3 },
  ])('%j is found', (options) => {
    expect(share(simulate(options), ({ verdict }) => verdict === 'slower')).toBeGreaterThan(0.95)
  })
})
