import { expect, test } from 'vitest'
import { schedule } from '../../src/runner/schedule.js'
import { fakeClock } from '../support/index.js'

/** A job is settled after `settlesAt` rounds, which may depend on the rounds of all. */
async function roundsOf(budget, specs) {
  const clock = fakeClock()
  const rounds = specs.map(() => 0)
  const longs = specs.map(() => 0)
  const jobs = specs.map(
    ({ ms, settlesAt = Infinity, suspect, extraMs, longRounds = Infinity, mostRounds = 1000 }, i) => ({
      name: String(i),
      mostRounds,
      async round(_, long) {
        clock.advance(ms)
        longs[i] += Number(long)
        rounds[i]++
      },
      standing() {
        const needed = (typeof settlesAt === 'function' ? settlesAt(rounds) : settlesAt) - rounds[i]
        const long = extraMs && { needed: Math.min(needed, longRounds - longs[i]), extraMs }
        return { outcome: 'any', needed, suspect, long }
      },
    }),
  )
  const left = []
  const limits = { eachMs: Infinity, overtime: false, ...budget }
  await schedule(jobs, limits, clock.now, ({ leftMs }) => left.push([clock.time, leftMs]))
  return { rounds, longs, time: clock.time, left }
}

test('what a settled benchmark leaves goes to the open one, within the budget', async () => {
  expect(await roundsOf({ deadline: 1000 }, [{ ms: 10, settlesAt: 8 }, { ms: 10 }])).toMatchObject({
    rounds: [8, 91],
    time: 990,
  })
})

test('one benchmark does not get all that the others leave', async () => {
  expect((await roundsOf({ deadline: 1000, eachMs: 200 }, [{ ms: 10 }])).rounds).toEqual([19])
})

test('it stops when all are settled, and estimates the time left once it knows a round', async () => {
  const { time, left } = await roundsOf({ deadline: 1000 }, [
    { ms: 10, settlesAt: 8 },
    { ms: 20, mostRounds: 4 },
  ])
  expect([time, left[0]]).toEqual([160, [0, undefined]])
  expect(new Set(left.slice(2).map(([now, leftMs]) => now + leftMs))).toEqual(new Set([160]))
})

test.each([
  ['that settle a suspect', { ms: 1000, settlesAt: 6, suspect: true }, 6000],
  ['of a suspect that does not settle', { ms: 22_000, suspect: true }, 176_000],
  ['that every benchmark gets', { ms: 40_000 }, 120_000],
])('the estimate counts down the rounds past the budget %s', async (_, spec, end) => {
  const { time, left } = await roundsOf({ deadline: 100, eachMs: 60_000, overtime: true }, [spec])
  expect(new Set([time, ...left.slice(1).map(([now, leftMs]) => now + leftMs)])).toEqual(new Set([end]))
})

test('a slow benchmark gets three rounds whatever the budget, and starves no other of its three', async () => {
  expect((await roundsOf({ deadline: 100 }, [{ ms: 1000 }, { ms: 10 }])).rounds).toEqual([3, 3])
})

test.each([
  ['until it is settled', { ms: 10_000, settlesAt: 12 }, 12],
  ['but for eight rounds only, where two minutes would not settle it', { ms: 10_000, settlesAt: 13 }, 8],
  ['and not past --processes', { ms: 10_000, mostRounds: 4 }, 4],
])('a suspected slowdown goes on past the default budget, alone: %s', async (_, spec, expected) => {
  const { rounds } = await roundsOf({ deadline: 20_000, overtime: true }, [
    { ...spec, suspect: true },
    { ms: 10_000 },
  ])
  expect(rounds).toEqual([expected, 3])
})

test.each([
  [400, 4],
  [Infinity, 1],
])('a round that takes %d ms more is begun only where it fits', async (extraMs, expected) => {
  expect((await roundsOf({ deadline: 1000 }, [{ ms: 100, extraMs }])).rounds).toEqual([expected])
})

test.each([
  [400, 1],
  [2000, 0],
  [Infinity, 0],
])(
  'a job whose one long round takes %d ms more has %d, and its usual rounds either way',
  async (extraMs, longs) => {
    const result = await roundsOf({ deadline: 1000 }, [{ ms: 100, extraMs, longRounds: 1 }])
    expect(result).toMatchObject({ rounds: [9], longs: [longs] })
  },
)

test('a long round that would settle a job is run past the default budget', async () => {
  const { rounds } = await roundsOf({ deadline: 700, overtime: true }, [
    { ms: 100, extraMs: 400, settlesAt: 7 },
  ])
  expect(rounds).toEqual([7])
})

test("it keeps to the user's own budget", async () => {
  expect((await roundsOf({ deadline: 50_000 }, [{ ms: 10_000, suspect: true }])).rounds).toEqual([4])
})

test("a benchmark that another's later rounds unsettle is taken up again", async () => {
  const { rounds } = await roundsOf({ deadline: 1000 }, [
    { ms: 1, settlesAt: ([, other]) => (other < 5 ? 2 : 4) },
    { ms: 10, settlesAt: 5 },
  ])
  expect(rounds).toEqual([4, 5])
})
