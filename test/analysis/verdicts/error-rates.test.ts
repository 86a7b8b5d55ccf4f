import { expect, test } from 'vitest'
import { errorRise } from '../../../src/analysis/verdicts/error-rates.js'
import { range, seeded } from '../../support/index.js'
import { judgeAll, judgeOne, replicate } from '../replicates.js'

const ITERATIONS = 20_000

/** One process's error rate, by the shape of the bursts. */
const SHAPES = {
  'a fifth either way': ({ uniform }) => 0.01 * (0.8 + 0.4 * uniform()),
  'log-normal': ({ normal }) => 0.005 * Math.exp(normal()),
  Pareto: ({ uniform }) => Math.min(1, 0.001 / uniform() ** (1 / 1.2)),
  rare: ({ uniform, normal }) => (uniform() < 0.1 ? 0.002 * Math.exp(normal()) : 0),
}

const sideOf = (count, rate) =>
  range(count).map(() => ({ errors: Math.round(ITERATIONS * rate()), iterations: ITERATIONS }))
const share = (trials, fails) => range(trials).filter(fails).length / trials

test.each(Object.keys(SHAPES))('identical code whose errors are %s fails at most once in 100', (shape) => {
  const random = seeded(3)
  const side = (count) => sideOf(count, () => SHAPES[shape](random))
  for (const count of [1, 2, 3, 4, 6, 10])
    expect(share(2000, () => errorRise(side(count), side(count), 1)?.confirmed)).toBeLessThanOrEqual(0.01)
  const anyOfTen = () => range(10).some(() => errorRise(side(7), side(7), 10)?.confirmed)
  expect(share(400, anyOfTen)).toBeLessThanOrEqual(0.01)
})

test.each([
  [1, 3, 3],
  [1, 3, 6],
  [1, 1.5, 8],
  [1, 15, 1],
  [1, 10, 2],
  [0, 2, 1],
  [0, 0.1, 3],
  [0, 0.01, 4],
])('a rise from %d to %d in 100, with %d processes a side, fails 95 times in 100', (from, to, count) => {
  const random = seeded(4)
  const side = (percent) => sideOf(count, () => percent * SHAPES['a fifth either way'](random))
  expect(share(200, () => errorRise(side(from), side(to), 1)?.confirmed)).toBeGreaterThanOrEqual(0.95)
})

test.each([3, 4, 6])(
  'with %d a side, bursts in half of the processes of 20 benchmarks fail at most twice in 100',
  (count) => {
    const { uniform } = seeded(5)
    const side = () => sideOf(count, () => (uniform() < 0.5 ? 0.005 : 0))
    const anyOf20 = () => range(20).some(() => errorRise(side(), side(), 20)?.confirmed)
    expect(share(300, anyOf20)).toBeLessThanOrEqual(0.02)
  },
)

const side = (counts, n = 1000) => counts.map((errors) => replicate({ errors, n }))

test.each([
  [[0, 0, 0], [1, 1, 1], 'failed', []],
  [[0, 0, 0, 0, 0], [0, 0, 400, 0, 0], 'inconclusive', ['new errors: 400 in 5000 iterations, in 1 of 5']],
  [[0, 0, 0, 0, 0], [1000, 1000, 0, 1000, 1000], 'failed', []],
  [[10, 10], [30, 30], 'inconclusive', ['more errors: 60 in 2000 iterations, up from 20 in 2000']],
  [[10, 10, 10], [11, 11, 11], 'unchanged', []],
  [[90, 90, 90], [0, 0, 0], 'unchanged', []],
])('errors of %j against %j are %s', (base, head, verdict, warnings) => {
  expect(judgeOne(side(base), side(head))).toMatchObject({
    verdict,
    warnings: warnings.map((text) => expect.stringContaining(text)),
  })
})

test('one error at the start of every process is no rise where the head makes fewer iterations', () => {
  expect(judgeOne(side(Array(8).fill(1)), side(Array(8).fill(1), 700)).verdict).toBe('unchanged')
})

test('only benchmarks with errors share the chance of failing by them', () => {
  const [clean, broken] = [side([0, 0, 0, 0]), side([1, 2, 1, 5])]
  const others = (sides) => Object.fromEntries(range(20).map((i) => [i, sides]))
  expect(judgeAll({ x: [clean, broken], ...others([clean, clean]) }).comparison.passed).toBe(false)
  expect(judgeAll({ x: [clean, broken], ...others([broken, clean]) }).comparison).toMatchObject({
    passed: true,
    decided: false,
  })
})

test.each([5, 6, 8, 10])(
  'with %d a side, outages of any frequency fail identical code at most once in 100',
  (count) => {
    const { uniform } = seeded(6)
    for (const frequency of [0.1, 0.2, 0.3, 0.4, 0.5]) {
      const side = () => sideOf(count, () => (uniform() < frequency ? 0.2 + 0.8 * uniform() : 0))
      expect(share(1500, () => errorRise(side(), side(), 1)?.confirmed)).toBeLessThanOrEqual(0.01)
    }
  },
)

test.each([
  [
    'the same errors in larger batches',
    { n: 100, ops: 100, errors: 50 },
    'inconclusive',
    /an iteration, but not/,
  ],
  [
    'more errors in smaller batches',
    { n: 10_000, ops: 1, errors: 500 },
    'inconclusive',
    /an operation, but not/,
  ],
  ['more errors by either count', { n: 1000, ops: 5, errors: 500 }, 'failed', /^$/],
])('%s', (_, head, verdict, warning) => {
  const sideWith = (options) => range(6).map(() => replicate(options))
  const result = judgeOne(sideWith({ n: 1000, ops: 10, errors: 50 }), sideWith(head))
  expect([result.verdict, result.warnings.join()]).toEqual([verdict, expect.stringMatching(warning)])
})
