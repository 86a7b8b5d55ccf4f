import { expect, test } from 'vitest'
import { schedule } from '../../src/runner/schedule.js'
import { fakeClock } from '../support/index.js'

async function roundsOf(budget, specs) {
  const clock = fakeClock()
  const rounds = specs.map(() => 0)
  const jobs = specs.map(({ ms, settlesAt, suspect, extraMs, mostRounds = 1000 }, i) => ({
    name: String(i),
    mostRounds,
    async round(number) {
      clock.advance(ms)
      rounds[i]++
      return { outcome: 'any', settled: number === settlesAt, suspect, extraMs }
    },
  }))
  const left = []
  const limits = { eachMs: Infinity, overtime: false, ...budget }
  await schedule(jobs, limits, clock.now, ({ leftMs }) => left.push(leftMs))
  return { rounds, time: clock.time, left }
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

test('it stops when all are settled, and counts the time down', async () => {
  const { time, left } = await roundsOf({ deadline: 1000 }, [
    { ms: 10, settlesAt: 8 },
    { ms: 20, mostRounds: 4 },
  ])
  expect([time, left[0], left[1], left.at(-1)]).toEqual([160, 1000, 990, 0])
})

test('a slow benchmark gets three rounds whatever the budget, and starves no other of its three', async () => {
  expect((await roundsOf({ deadline: 100 }, [{ ms: 1000 }, { ms: 10 }])).rounds).toEqual([3, 3])
})

test.each([
  ['until it is settled', { ms: 10_000, settlesAt: 5 }, 5],
  ['for two minutes at most', { ms: 10_000 }, 12],
  ['or for eight rounds where those take longer', { ms: 60_000 }, 8],
  ['but not past --processes', { ms: 10_000, mostRounds: 4 }, 4],
])('a suspected slowdown goes on past the default budget, alone: %s', async (_, spec, expected) => {
  const { rounds } = await roundsOf({ deadline: 20_000, overtime: true }, [
    { ...spec, suspect: true },
    { ms: 10_000 },
  ])
  expect(rounds).toEqual([expected, 3])
})

test('a longer round is begun only where it fits', async () => {
  expect((await roundsOf({ deadline: 1000 }, [{ ms: 100, extraMs: 400 }])).rounds).toEqual([4])
})

test("it keeps to the user's own budget", async () => {
  expect((await roundsOf({ deadline: 50_000 }, [{ ms: 10_000, suspect: true }])).rounds).toEqual([4])
})
