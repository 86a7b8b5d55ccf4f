import { expect, test } from 'vitest'
import { effectOn } from '../../../src/analysis/verdicts/effect.js'
import { mixtureTMargin } from '../../../src/statistics/sequences.js'
import { range, seeded } from '../../support/index.js'

const sides = (pairs) =>
  [0, 1].map((side) =>
    pairs.map((runs, pair) => ({
      pair: String(pair),
      ms: runs[side].ms,
      measurements: { totals: { dur: runs[side].ms } },
      usage: { reference: runs[side].reference },
    })),
  )
const effectOf = (pairs, alpha = 0.03) => effectOn(({ ms }) => ms, ...sides(pairs), alpha)

test('the interval is that of the intercept of a linear regression', () => {
  const [x, y] = [
    [-2, -1, 0, 1, 2, 3],
    [0, 1, 1, 3, 4, 3],
  ]
  const { estimate, high, levels } = effectOf(
    x.map((_, i) => [
      { ms: 1, reference: 1 },
      { ms: Math.exp(y[i] / 100), reference: Math.exp(x[i] / 100) },
    ]),
  )
  // Sxx is 17.5, Sxy 13 and Syy 12. The margin is the sequence's for pairs with the intercept's standard error.
  const residual = (12 - 13 ** 2 / 17.5) / 4
  expect(100 * estimate).toBeCloseTo(2 - (0.5 * 13) / 17.5, 8)
  const error = Math.sqrt(residual * (1 / 6 + 0.25 / 17.5))
  expect(100 * (high - estimate)).toBeCloseTo(error * Math.sqrt(6) * mixtureTMargin(6, 0.9 * 0.03), 8)
  expect(Math.log(levels[1] / levels[0])).toBeCloseTo(estimate, 10)
})

test.each([0, 0.5, 1.2])(
  'where a command follows the machine with a slope of %d, the interval holds and is narrow',
  (slope) => {
    const random = seeded(7).uniform
    const run = (cost) => {
      const reference = random() < 0.4 ? 1.8 : 1
      return { ms: cost * reference ** slope * (1 + 0.1 * (random() - random())), reference }
    }
    const effects = range(400).map(() =>
      effectOf(
        range(16).map(() => [run(1), run(1.1)]),
        0.01,
      ),
    )
    expect(
      effects.filter(({ low, high }) => low > Math.log(1.1) || high < Math.log(1.1)).length,
    ).toBeLessThanOrEqual(4)
    expect(effects.filter(({ low }) => low > 0).length).toBeGreaterThan(360)
  },
)

test('where one side always met a slower machine, the interval allows for chance and for its own doing', () => {
  const { estimate, low, high } = effectOf(
    range(14).map((i) => [
      { ms: 1, reference: 1 },
      { ms: 1.3 + i / 1000, reference: 1.3 + i / 1000 },
    ]),
  )
  expect(low).toBeLessThan(0)
  expect([estimate, high].map(Math.exp)).toEqual([expect.closeTo(1.3065, 3), expect.closeTo(1.31, 2)])
})
