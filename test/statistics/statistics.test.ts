import { describe, expect, test } from 'vitest'
import { Distribution } from '../../src/analysis/summary/distribution.js'
import { matcher } from '../../src/analysis/verdicts/patterns.js'
import { unpairedEffect } from '../../src/analysis/verdicts/unpaired.js'
import { ALPHA, judge } from '../../src/analysis/verdicts/verdict.js'
import { rankSumCritical, rankSumInterval } from '../../src/statistics/ranks.js'
import { studentCritical } from '../../src/statistics/student.js'
import { range, seeded } from '../support/index.js'

test.each([
  [0.05, 1, 12.706],
  [0.05, 10, 2.228],
  [0.01, 4, 4.604],
  [0.001, 30, 3.646],
  [0.05, Number.POSITIVE_INFINITY, 1.96],
])("Student's t at %d with %d degrees is the table's %d", (alpha, freedom, value) =>
  expect(studentCritical(alpha, freedom)).toBeCloseTo(value, 3),
)

test.each([
  [3, 3, 0.05, -1],
  [5, 5, 0.05, 2],
  [5, 5, 0.01, 0],
  [10, 10, 0.05, 23],
  [10, 10, 0.01, 16],
  [8, 12, 0.05, 22],
  [20, 20, 0.05, 127],
  [20, 20, 0.01, 105],
  [40, 40, 0.05, 596],
])("the critical U for %d and %d at %d is the table's %d", (n, m, alpha, value) => {
  // Past 30 a side the normal approximation may be one on the safe side.
  expect(n > 30 ? [value - 1, value] : [value]).toContain(rankSumCritical(n, m, alpha))
})

test('the shift and its interval are order statistics of the differences', () => {
  // The 25 differences are 6..10, 16..20, ..., 46..50, and the critical U is 2.
  expect(rankSumInterval([0, 1, 2, 3, 4], [10, 20, 30, 40, 50], 0.05)).toEqual({
    estimate: 28,
    low: 8,
    high: 48,
  })
})

describe('seeded simulations of stored runs', () => {
  function rateOf(wanted, { processes, noise, ratio = 1, alpha = ALPHA }) {
    const { normal } = seeded(processes)
    const side = (shift) => range(processes).map(() => shift + noise * normal())
    const hits = range(2000).filter(() => wanted(unpairedEffect(side(0), side(Math.log(ratio)), alpha)))
    return hits.length / 2000
  }
  const slower = (effect) => judge(effect, 2) === 'slower'

  test.each([1, 2, 3, 4, 5, 10, 40])('with %d processes a side, intervals cover the truth', (processes) => {
    const covers = ({ low, high }) => low <= Math.log(1.1) && Math.log(1.1) <= high
    expect(rateOf(covers, { processes, noise: 0.19, ratio: 1.1 })).toBeGreaterThan(0.983)
  })

  test('10% is found in 10 processes a side with 3% noise, and in 5 among 20 benchmarks with 1%', () => {
    expect(rateOf(slower, { processes: 10, noise: 0.03, ratio: 1.1 })).toBeGreaterThan(0.99)
    expect(rateOf(slower, { processes: 5, noise: 0.01, ratio: 1.1, alpha: ALPHA / 20 })).toBeGreaterThan(0.99)
  })
})

describe('percentiles', () => {
  const of = (values) => {
    const distribution = new Distribution()
    for (const value of values) distribution.add(value)
    return distribution
  }

  test('are exact for few values', () => {
    const distribution = of(range(1000).map((i) => (1000 - i) * 1_000_003))
    expect([0, 50, 99.9, 100].map((percent) => distribution.percentile(percent) / 1_000_003)).toEqual([
      1, 500, 999, 1000,
    ])
  })

  test('keep five digits for many, also when merged', () => {
    const half = (odd) => of(range(150_000).map((i) => (2 * i + 1 + odd) * 100_003))
    const distribution = half(0).merge(half(1))
    for (const percent of [1, 50, 99])
      expect(distribution.percentile(percent) / (3000 * percent * 100_003)).toBeCloseTo(1, 4)
    expect([distribution.min, distribution.max]).toEqual([100_003, 300_000 * 100_003])
  })
})

test.each([
  ['a*c', 'abbc', true],
  ['a*a', 'a', false],
  ['a.c', 'abc', false],
  ['*b*', 'abc', true],
  ['*', '', true],
])('the pattern %s on %s is %s', (pattern, text, expected) => expect(matcher(pattern)(text)).toBe(expected))
