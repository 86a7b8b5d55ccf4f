// At the end of each interval, the mixture likelihood ratio is 1 / alpha. Here it is integrated numerically.
import { expect, test } from 'vitest'
import { mean, sum, variance } from '../../src/statistics/descriptive.js'
import { mixtureTMargin, normalMixtureMargin } from '../../src/statistics/sequences.js'
import { range } from '../support/index.js'

const integral = (f, from, to) =>
  sum(range(600).map((i) => f(from + ((i + 0.5) * (to - from)) / 600))) * ((to - from) / 600)
const likelihood = (values, center, deviation) =>
  Math.exp(-sum(values.map((value) => ((value - center) / deviation) ** 2)) / 2) / deviation ** values.length
/** Over a normal prior on the mean, of two standard deviations. */
const mixed = (values, deviation) =>
  integral(
    (size) =>
      (Math.exp(-(size ** 2) / 8) / Math.sqrt(8 * Math.PI)) * likelihood(values, size * deviation, deviation),
    -14,
    14,
  )

const VALUES = [0.3, -1.1, 0.8, 1.9, -0.4, 0.2, -1.5, 0.6, 1.1, -0.7]
const shiftedTo = (values, center) => values.map((value) => value - mean(values) + center)

test.each([
  [6, 0.1],
  [10, 0.1],
  [10, 0.01],
])('the mixture-t sequence after %d values at %d', (count, alpha) => {
  const values = VALUES.slice(0, count)
  const edge = shiftedTo(values, mixtureTMargin(count, alpha) * Math.sqrt(variance(values)))
  const overScales = (f) => integral((log) => f(Math.exp(log)), -3, 6)
  const ratio = overScales((scale) => mixed(edge, scale)) / overScales((scale) => likelihood(edge, 0, scale))
  expect(ratio * alpha).toBeCloseTo(1, 3)
})

test.each([
  [1, 0.01],
  [2, 0.001],
  [10, 0.1],
])('the normal-mixture sequence after %d values at %d', (count, alpha) => {
  const edge = shiftedTo(VALUES.slice(0, count), normalMixtureMargin(count, alpha))
  expect((alpha * mixed(edge, 1)) / likelihood(edge, 0, 1)).toBeCloseTo(1, 3)
})

test('four values cannot reject any mean at 1%, since their ratio is at most 17 to the power of 1.5', () => {
  expect([mixtureTMargin(4, 1 / 71), Number.isFinite(mixtureTMargin(4, 1 / 70))]).toEqual([Infinity, true])
})
