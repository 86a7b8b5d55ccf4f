// The warning of a tail that grew, on made-up processes and on simulated noise.
import { describe, expect, test } from 'vitest'
import { Distribution } from '../../../src/analysis/summary/distribution.js'
import { tailGrowth } from '../../../src/analysis/verdicts/tails.js'
import { range, seeded } from '../../support/index.js'
import { judgeOne, replicate } from '../replicates.js'

/** A process of `n` iterations of `ms`, but for the `slow` ones, given as milliseconds and a count. */
function processOf({ slow = [], n = 10_000, ms = 1, clients = 1, ...rest } = {}) {
  const latency = new Distribution()
  for (const [length, count] of slow) latency.add(length * 1e6, count)
  latency.add(ms * 1e6, Math.max(1, n - latency.count))
  const mean = latency.entries().reduce((total, [value, count]) => total + value * count, 0) / n / 1e6
  return replicate({ n, ms: mean, period: mean / clients, latency, ...rest })
}

const sideOf = (count, options?) => range(count).map(() => processOf(options))
const STALLS = { slow: [[51, 5]] }
const tailWarnings = (...args) => judgeOne(...args).warnings.filter((text) => text.includes('tail'))

test('a stall of 50 ms every 2 s is warned of under other gates, and fails under max', () => {
  const [base, head] = [sideOf(6), sideOf(6, STALLS)]
  expect(judgeOne(base, head, 'p99=10,throughput=5')).toMatchObject({
    verdict: 'unchanged',
    warnings: ['x: its tail grew: its max rose from 1.00 ms to 51.0 ms; --metric max gates on that'],
  })
  expect(judgeOne(base, head, 'max')).toMatchObject({
    verdict: 'slower',
    ratio: expect.closeTo(51),
    warnings: [],
  })
})

test.each([
  [
    'p99',
    sideOf(6),
    sideOf(6, {
      slow: [
        [30, 150],
        [51, 5],
      ],
    }),
  ],
  [
    'p99.9',
    sideOf(6),
    sideOf(6, {
      slow: [
        [2, 150],
        [40, 20],
      ],
    }),
  ],
  ['max', sideOf(6), [...sideOf(5, { slow: [[51, 1]] }), processOf()]],
  ['max', sideOf(6), [...sideOf(4, STALLS), ...sideOf(2)]],
  ['max', sideOf(2), sideOf(2, STALLS)],
  ['max', [...sideOf(4), ...sideOf(2, { slow: [[80, 1]] })], sideOf(6, STALLS)],
  ['max', sideOf(6), sideOf(6, { ms: 2, slow: [[51, 5]] })],
])('one finding names %s (%#)', (figure, base, head) => {
  expect(tailWarnings(base, head)).toEqual([expect.stringContaining(`its ${figure} rose`)])
})

test.each([
  ['follows a slowdown', sideOf(8, STALLS), sideOf(8, { ms: 3, slow: [[153, 5]] })],
  ['is that of half of the processes', sideOf(20), [...sideOf(10, STALLS), ...sideOf(10)]],
  ['is one hiccup in one process', sideOf(1), sideOf(1, { slow: [[90, 1]] })],
  ['is one hiccup that 8 clients met', sideOf(2, { clients: 8 }), sideOf(2, { clients: 8, slow: [[90, 8]] })],
  ['is that of a far longer run', sideOf(6, { n: 100 }), sideOf(6, { slow: [[20, 1]] })],
  ['is a short collection', sideOf(20, { ms: 0.001 }), sideOf(20, { ms: 0.001, slow: [[0.5, 1]] })],
  ['is owed to a correction', sideOf(8), sideOf(8, { ...STALLS, marks: { corrected: true } })],
])('no warning where the tail %s', (_, base, head) => {
  expect(tailWarnings(base, head)).toEqual([])
})

describe('on a noisy machine', () => {
  /** Makes processes that each meet about `hiccups` delays of 10 to 100 ms. */
  function machine(seed) {
    const { uniform, normal } = seeded(seed)
    const wait = () => -Math.log(uniform())
    const delays = (mean) => {
      const lengths = []
      for (let at = wait(); at < mean; at += wait()) lengths.push(10 ** (1 + uniform()))
      return lengths
    }
    const speed = () => Math.exp(0.1 * normal())
    return {
      closed: (hiccups, stalls = []) =>
        processOf({ ms: speed(), clients: 4, slow: [...delays(hiccups), ...stalls].map((ms) => [ms, 4]) }),
      // Each call that is due during a delay waits for the rest of it.
      open: (hiccups, stalls = []) =>
        processOf({
          ms: speed(),
          slow: [...delays(hiccups), ...stalls].flatMap((ms) =>
            range(10).map((i) => [ms * (1 - i / 10), Math.round(ms / 10)]),
          ),
        }),
      // Half of the processes also make some full collections, of much the same length.
      task: (hiccups) =>
        processOf({
          ms: 0.02 * speed(),
          slow: [
            [0.3 * speed(), 70 + Math.floor(60 * uniform())],
            [4 * speed(), 3],
            ...delays(hiccups).map((ms) => [ms, 1]),
          ].filter((_, i) => i !== 1 || uniform() < 0.5),
          turns: { calls: [1], durations: [1] },
        }),
    }
  }

  const warns = (count, benchmarks, base, head = base) =>
    tailGrowth({ base: range(count).map(base), head: range(count).map(head) }, [], 0.01 / benchmarks).length >
    0

  test.each([
    ['closed', 1, 400],
    ['open', 3, 100],
    ['task', 30, 20],
  ])('about one harmless suite in 100 is warned of: %s, %d benchmarks', (kind, benchmarks, suites) => {
    const next = machine(1)[kind]
    const cases = range(suites).map((i) => [[3, 4, 5, 6, 8, 12, 40][i % 7], [0.3, 0.7, 2][i % 3]])
    const warned = cases.filter(([count, hiccups]) =>
      range(benchmarks).some(() => warns(count, benchmarks, () => next(hiccups))),
    )
    expect(warned.length).toBeLessThanOrEqual(1 + cases.length / 100)
  })

  test.each(['closed', 'open'])('a stall of 50 ms every 2 s is found: %s', (kind) => {
    const next = machine(2)[kind]
    const found = range(100).filter(() =>
      warns(
        6,
        3,
        () => next(0.2),
        () => next(0.2, Array(5).fill(50)),
      ),
    )
    expect(found.length).toBeGreaterThanOrEqual(80)
  })
})
