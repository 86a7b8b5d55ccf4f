import { expect, test } from 'vitest'
import { assessRankings, needsOfRankings } from '../../../src/analysis/rankings/rank.js'
import { trimmedSample } from '../../../src/statistics/trimmed-mean.js'
import { range, seeded } from '../../support/index.js'
import { replicate } from '../replicates.js'

const { latency } = replicate().measurements

/** Each of `rounds` has the milliseconds of the rivals that were in it, or all options of their processes. */
function benchmarksOf(rounds, group = 'g') {
  const names = [...new Set(rounds.flatMap(Object.keys))]
  return names.map((name) => ({
    name,
    replicates: rounds.flatMap(({ [name]: own }, i) =>
      own === undefined
        ? []
        : replicate({
            latency,
            rival: { group, round: `${i}` },
            ...(typeof own === 'number' ? { ms: own } : own),
          }),
    ),
  }))
}
const assess = (rounds) => assessRankings(benchmarksOf(rounds))
const ranksOf = ({ ranking }) => ranking.benchmarks.map(({ name, rank }) => `${rank} ${name}`)
const times = (count, round) => range(count).map(() => round)

test('a trimmed sample leaves out a fifth at each end, and winsorizes its spread', () => {
  // Winsorized, it is 2 2 3 4 4, whose squares about 3 add up to 4.
  expect(trimmedSample([100, 1, 3, 2, 4])).toEqual({ count: 3, mean: 3, spread: Math.sqrt(4 / 2) })
})

test('ratios are to the fastest, whatever the speed of the machine in each round', () => {
  const [{ ranking }] = assess(
    [1, 2, 5].map((speed) => ({ slow: 1000 * speed, fast: speed, mid: 2 * speed })),
  )
  const near = (ratio) => ({
    ratio: expect.closeTo(ratio),
    low: expect.closeTo(ratio),
    high: expect.closeTo(ratio),
  })
  expect(ranking).toEqual({
    group: 'g',
    benchmarks: [
      { name: 'fast', rank: 1, ratio: 1, low: 1, high: 1 },
      { name: 'mid', rank: 2, ...near(2) },
      { name: 'slow', rank: 3, ...near(1000) },
    ],
  })
})

test("the interval is Student's, and five rivals share its chance among their ten pairs", () => {
  const logs = [0.49, 0.5, 0.51]
  const marginWith = (others) => {
    const [{ ranking }] = assess(logs.map((log) => ({ a: 1, b: Math.exp(log), ...others })))
    return Math.log(ranking.benchmarks[1].high) - 0.5
  }
  // From the table for 2 degrees of freedom, at 5% and at 0.5%.
  expect(marginWith({})).toBeCloseTo((4.303 * 0.01) / Math.sqrt(3), 4)
  expect(marginWith({ c: 3, d: 4, e: 5 })).toBeCloseTo((14.089 * 0.01) / Math.sqrt(3), 4)
})

test('a small gap is a tie however sure, and small gaps do not chain', () => {
  const [assessed] = assess(times(8, { a: 1, b: 1.02, c: 1.04, d: 1.06, e: 1.5 }))
  expect([ranksOf(assessed), assessed.unsettled]).toEqual([['1 a', '1 b', '3 c', '3 d', '5 e'], []])
})

test('one stray process hides no step', () => {
  const [assessed] = assess([{ a: 2, b: 1.1 }, ...times(7, { a: 1, b: 1.1 })])
  expect(ranksOf(assessed)).toEqual(['1 a', '2 b'])
})

test('one round parts only rivals that are far apart', () => {
  const [assessed] = assess([{ a: 1, b: 1.2, c: 10 }])
  expect([ranksOf(assessed), assessed.unsettled]).toEqual([
    ['1 a', '1 b', '3 c'],
    ['a', 'b'],
  ])
})

test('commands are corrected for the speed that each met', () => {
  const at = (ms, speed) => ({ ms: ms * speed, usage: { reference: 1000 * speed } })
  const speeds = [1.5, 1 / 1.5, 1.2, 1 / 1.2, 2, 1 / 2]
  const [assessed] = assess(speeds.map((speed) => ({ a: at(1, 1), b: at(1.1, speed) })))
  expect(ranksOf(assessed)).toEqual(['1 a', '2 b'])
})

test('there is no ranking of one, of a rival that failed, or of what has no note', () => {
  const failed = { marks: { failed: true } }
  expect(assess([{ a: 1 }])).toEqual([])
  expect(assess([{ a: 1, b: { rival: undefined } }])).toEqual([])
  expect(assess([{ a: 1, b: 9, c: 5 }, { c: failed }]).map(ranksOf)).toEqual([['1 a', '2 b']])
})

test('runs that were put together rank only rivals that met', () => {
  const joined = (first, second) => assess([...times(3, first), ...times(3, second)]).map(ranksOf)
  expect(joined({ a: 1, b: 3 }, { a: 5, b: 15, c: 10 })).toEqual([['1 a', '2 c', '3 b']])
  expect(joined({ a: 1, b: 3 }, { c: 2, d: 1 })).toEqual([
    ['1 a', '2 b'],
    ['1 d', '2 c'],
  ])
})

test('a ranking takes eight rounds, and more while a tie is open', () => {
  const needs = (count, b) => needsOfRankings(assess(range(count).map((i) => ({ a: 1, b: b(i) }))))
  const noisy = (i) => (i % 2 ? 1.2 : 1 / 1.2)
  expect([needs(3, () => 2), needs(8, () => 2), needs(8, () => 1), needs(4, noisy), needs(8, noisy)]).toEqual(
    [
      { pairs: 5, suspect: false },
      { pairs: 0, suspect: false },
      { pairs: 0, suspect: false },
      { pairs: Infinity, suspect: true },
      { pairs: Infinity, suspect: false },
    ],
  )
})

test.each([
  [1.1, /^1 0,2 1,3 2,4 3,5 4$/],
  [1, /^(1 \d,?){5}$/],
])(
  'five noisy rivals with steps of %d come out right 95 times in 100, within 16 rounds',
  (step, expected) => {
    const { normal } = seeded(1)
    const round = () => Object.fromEntries(range(5).map((i) => [i, step ** i * Math.exp(0.025 * normal())]))
    const outcomes = range(100).map(() => {
      const rounds = range(8).map(round)
      while (rounds.length < 16 && needsOfRankings(assess(rounds)).pairs > 0) rounds.push(round())
      return ranksOf(assess(rounds)[0])
    })
    const right = outcomes.filter((ranks) => expected.test(ranks.join()))
    expect(right.length).toBeGreaterThanOrEqual(95)
  },
)
