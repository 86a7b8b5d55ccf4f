import { describe, expect, test } from 'vitest'
import { range } from '../../support/index.js'
import { assessPairs, judgeOne, pairsOf, untilSettled } from '../replicates.js'

const near = (ratio, count) => range(count).map((i) => ratio * (1 + [0, 1, -1][i % 3] / 1000))

test.each([
  [[3, 3.5], 'slower', true],
  [[2, 2.05], 'slower', true],
  [[0.5, 0.49], 'faster', true],
  [[1.3, 1.31], 'inconclusive', false],
  [[3, 1.1], 'inconclusive', false],
  [near(1.1, 4), 'inconclusive', false],
  [near(1.1, 5), 'slower', true],
  [near(1, 5), 'unchanged', false],
  [near(1, 6), 'unchanged', true],
  // Stated durations and counts have no noise, but a process may still be the exception.
  [[1.1, 1.1], 'slower', false],
  [[1, 1], 'unchanged', false],
  [[2, 2], 'slower', true],
])('the ratios %j are %s, and settled: %s', (ratios, verdict, settled) => {
  expect(assessPairs(ratios)).toMatchObject({ worst: { verdict }, settled })
})

test('whole runs may meet a slow machine twice in a row, so two pairs prove less', () => {
  const whole = { calls: 0 }
  expect([assessPairs([2, 2.05], whole).settled, assessPairs([4, 4.1], whole).settled]).toEqual([false, true])
})

describe('unchanged', () => {
  const noisy = (center) => range(12).map((i) => center * (i % 2 ? 1.02 : 1 / 1.02))

  test('goes by its own bound, which the size of the suite does not move', () => {
    const [alone, among] = [1, 2000].map((tested) => assessPairs(noisy(1), { tested }).worst)
    expect([alone.verdict, among.verdict, among.bound]).toEqual(['unchanged', 'unchanged', alone.bound])
    expect(alone.bound).toBeLessThan(1.03)
    expect(among.high).toBeGreaterThan(Math.max(1.03, alone.high))
  })

  test('needs an estimate that is not past the threshold on the fast side', () => {
    expect([0.985, 0.978].map((center) => assessPairs(noisy(center)).worst.verdict)).toEqual([
      'unchanged',
      'inconclusive',
    ])
  })

  test('is not claimed by leaving out a pair that speaks against the head', () => {
    const { verdict, ratio, bound } = assessPairs([1.015, 1.015 * 1.2, ...Array(5).fill(1.015)]).worst
    expect([verdict, ratio]).toEqual(['inconclusive', expect.closeTo(1.015 * 1.2 ** (1 / 7), 6)])
    expect(bound).toBeGreaterThan(ratio)
  })
})

test.each([1, 1.04, 0.96])('around %d, the pairs that are said to be needed do settle it', (center) => {
  const ratios = (count) => range(count).map((i) => center * (i % 2 ? 1.05 : 1 / 1.05))
  const needed = 8 + assessPairs(ratios(8)).needs.pairs
  expect([
    assessPairs(ratios(needed + (needed % 2))).settled,
    assessPairs(ratios(needed >> 1)).settled,
  ]).toEqual([true, false])
  expect(judgeOne(...pairsOf(ratios(8))).reason).toContain(`about ${needed} processes`)
})

test.each([
  [[1.2, 1.5, 1.3], 2, true],
  [[1.2, 1.5, 1.3], 50, false],
  [[0.9, 1.1, 1], 2, false],
  [[3, 3.1, 3.2], 2, false],
])('whether the ratios %j are suspect at a threshold of %d: %s', (ratios, threshold, suspect) => {
  expect(assessPairs(ratios, { threshold }).needs.suspect).toBe(suspect)
})

describe('the pairs that a benchmark takes', () => {
  const stop = (metric, headOf) => {
    const { worst, pairs } = untilSettled((number) => [{ calls: 0 }, { calls: 0, ...headOf(number) }], {
      metric,
      most: 20,
    })
    return [pairs, worst.verdict]
  }

  test('go on until every metric is settled, or one is slower', () => {
    const unsteady = (number) => ({ period: number % 2 ? 1.3 : 1 / 1.3 })
    expect(stop('mean', unsteady)).toEqual([6, 'unchanged'])
    expect(stop('mean,throughput', unsteady)).toEqual([20, 'inconclusive'])
    expect(stop('mean,throughput', () => ({ period: 4 }))).toEqual([2, 'slower'])
  })

  test('are ten where errors may be a burst', () => {
    expect(stop('mean', (number) => ({ errors: number === 2 ? 50 : 0 }))).toEqual([10, 'inconclusive'])
    expect(stop('mean', () => ({ errors: 1 }))).toEqual([10, 'failed'])
  })

  test('end where more cannot help', () => {
    expect(stop('mean', () => ({ marks: { failed: true } }))).toEqual([1, 'failed'])
    expect(stop('allocated', () => ({}))).toEqual([1, 'inconclusive'])
  })
})
