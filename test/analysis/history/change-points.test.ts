import { describe, expect, test } from 'vitest'
import { findChangePoints } from '../../../src/analysis/history/change-points.js'
import { ALPHA } from '../../../src/analysis/verdicts/verdict.js'
import { range, seeded } from '../../support/index.js'

describe('100 runs with 2% noise, of which 3% are outliers of 5 to 40%', () => {
  function shareOf(wanted, levelAt) {
    const { normal, uniform } = seeded(3)
    const hits = range(1000).filter(() => {
      const step = 10 + Math.floor(uniform() * 80)
      const series = range(100).map(
        (i) =>
          Math.log(levelAt(i, step)) + 0.02 * normal() + (uniform() < 0.03 ? 0.05 + 0.35 * uniform() : 0),
      )
      return wanted(findChangePoints(series, ALPHA), step)
    })
    return hits.length / 1000
  }
  const near = (points, step, within = 2) => points.some((point) => Math.abs(point - step) <= within)

  test.each([1.05, 0.95])('a step to %d is placed within two runs, alone', (level) => {
    expect(
      shareOf(
        (points, step) => points.length === 1 && near(points, step),
        (i, step) => (i < step ? 1 : level),
      ),
    ).toBeGreaterThanOrEqual(0.95)
  })

  test('a flat series is flagged at most once in 100', () => {
    expect(
      shareOf(
        (points) => points.length > 0,
        () => 1,
      ),
    ).toBeLessThanOrEqual(0.01)
  })

  test('a rise that is undone, and a slow creep, are found', () => {
    expect(
      shareOf(
        (points) => near(points, 45) && near(points, 55),
        (i) => (i >= 45 && i < 55 ? 1.08 : 1),
      ),
    ).toBeGreaterThan(0.9)
    expect(
      shareOf(
        (points) => points.length > 0,
        (i) => 1.0008 ** i,
      ),
    ).toBeGreaterThan(0.99)
  })
})

test('without noise, a step is exact and an outlier is none', () => {
  expect(findChangePoints([0, 0, 0, 0, 0, 0.1, 0.1, 0.1], ALPHA)).toEqual([5])
  expect(findChangePoints([0, 0, 0, 0, 1, 0, 0, 0, 0], ALPHA)).toEqual([])
})
