import { describe, expect, test, vi } from 'vitest'
import { isSettled, isSuspect, pairedInterval } from '../../../src/analysis/verdicts/lockstep.js'
import { withoutOutliers } from '../../../src/analysis/verdicts/outliers.js'
import { ALPHA, judge } from '../../../src/analysis/verdicts/verdict.js'
import { signedRankCritical, signedRankInterval } from '../../../src/statistics/ranks.js'
import { range, seeded } from '../../support/index.js'

// The simulations ask for the same few critical values many thousand times.
vi.mock('../../../src/statistics/student.js', async (original) => {
  const student = await original()
  const known = {}
  const studentCritical = (...args) => {
    known[args] ??= student.studentCritical(...args)
    return known[args]
  }
  return { ...student, studentCritical }
})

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

test("twelve quiet pairs get Student's interval", () => {
  // A third of 3% is 1%, for which the table gives 3.106 at 11 degrees of freedom.
  const ratios = range(12).map((i) => (i % 2 ? 0.06 : 0.04))
  const { estimate, high } = pairedInterval(ratios, 0.03)
  expect(estimate).toBeCloseTo(0.05, 10)
  expect(high - estimate).toBeCloseTo((3.106 * 0.01) / Math.sqrt(11), 5)
})

test.each([
  [[3, 3.5], true],
  [[2, 2.05], true],
  [[0.5, 0.49], true],
  [[1.3, 1.3001], false],
  [[1.3, 1.31, 1.29, 1.3], true],
  [[1.1, 1.101, 1.099, 1.1], false],
  [[1.1, 1.101, 1.099, 1.1, 1.1], true],
  [[1, 1.001, 0.999, 1, 1], false],
  [[1, 1.001, 0.999, 1, 1, 1], true],
])('whether the ratios %j stop a run: %s', (ratios, expected) => {
  const effectAt = (alpha) => pairedInterval(ratios.map(Math.log), alpha)
  expect(isSettled(effectAt, ALPHA, ratios.length, 2)).toBe(expected)
})

test.each([
  [[1.2, 1.5, 1.3], 2, true],
  [[1.2, 1.5, 1.3], 50, false],
  [[0.9, 1.15, 1.05], 2, false],
  [[3, 3.1, 3.2], 2, false],
])('whether the ratios %j need more time at a threshold of %d: %s', (ratios, threshold, expected) => {
  expect(isSuspect(pairedInterval(ratios.map(Math.log), ALPHA), threshold)).toBe(expected)
})

describe('outliers', () => {
  const usual = [0.004, -0.003, 0, 0.002, -0.005, 0.001, 0.003, -0.001]
  const kept = (ratios) => withoutOutliers(ratios, (ratio) => ratio)

  test('a stray pair is left out, on either side', () => {
    expect(kept([0.15, ...usual, -0.5])).toEqual(usual)
  })

  test.each([
    ['it is near', [...usual, 0.06]],
    ['it adds much to the mean, as a rare cost does', [...usual, 0.8]],
    ['there are many like it', [...usual, 0.1, 0.1, 0.1]],
    ['too few would be left', [...usual.slice(3), 0.1]],
    ['all are noisy', [...usual.map((ratio) => 10 * ratio), 0.2]],
  ])('a pair stays in where %s', (_, ratios) => expect(kept(ratios)).toEqual(ratios))
})

describe('seeded simulations of a run that stops as soon as it is settled', () => {
  /** `noise` is the standard deviation of a pair, and `strays` the share of pairs with 10% more of it. */
  function simulate({ ratio = 1, noise = 0.015, strays = 0, most = 12 }) {
    const trials = 2000
    const { normal, uniform } = seeded(7)
    const results = range(trials).map(() => {
      const ratios = []
      while (true) {
        ratios.push(Math.log(ratio) + noise * normal() + (uniform() < strays ? 0.1 * normal() : 0))
        if (ratios.length < 2) continue
        const kept = withoutOutliers(ratios, (value) => value)
        const effectAt = (alpha) => pairedInterval(kept, alpha)
        if (ratios.length === most || isSettled(effectAt, ALPHA, ratios.length, 2)) return effectAt(ALPHA)
      }
    })
    return (wanted) => results.filter((effect) => wanted(judge(effect, 2), effect)).length / trials
  }

  test.each([
    { noise: 0.02 },
    { noise: 0.04 },
    { noise: 0.15 },
    { strays: 0.1 },
    { noise: 0.04, most: 50 },
    { noise: 0.04, most: 50, ratio: 1.03 },
    { noise: 0.02, ratio: 1.03 },
    { noise: 0.03, ratio: 1.05 },
    { noise: 0.1, ratio: 1.25 },
    { noise: 0.05, ratio: 2 },
  ])('with %j, the last interval holds the true ratio 99 times in 100', (options) => {
    const truth = Math.log(options.ratio ?? 1)
    expect(simulate(options)((_, { low, high }) => truth < low || truth > high)).toBeLessThanOrEqual(0.01)
  })

  test.each([
    [{ ratio: 1.05, noise: 0.025 }, 'slower', 0.95],
    [{ ratio: 1.05, strays: 0.1 }, 'slower', 0.9],
    [{}, 'unchanged', 0.95],
    [{ strays: 0.1 }, 'unchanged', 0.7],
  ])('%j is mostly %s', (options, expected, least) => {
    expect(simulate(options)((verdict) => verdict === expected)).toBeGreaterThan(least)
  })
})
