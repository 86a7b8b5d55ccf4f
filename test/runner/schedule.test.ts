import { expect, test } from 'vitest'
import { schedule } from '../../src/runner/schedule.js'
import { fakeClock } from '../support/index.js'

async function roundsOf(budget, specs) {
  const clock = fakeClock()
  const rounds = specs.map(() => 0)
  const jobs = specs.map(({ ms, settlesAt, mostRounds = 1000 }, i) => ({
    name: String(i),
    mostRounds,
    async round(number) {
      clock.advance(ms)
      rounds[i]++
      return number === settlesAt ? 'unchanged' : undefined
    },
  }))
  const left = []
  await schedule(jobs, budget, clock.now, ({ leftMs }) => left.push(leftMs))
  return { rounds, time: clock.time, left }
}

test('what a settled benchmark leaves goes to the open one, within the budget', async () => {
  expect(await roundsOf(1000, [{ ms: 10, settlesAt: 8 }, { ms: 10 }])).toMatchObject({
    rounds: [8, 91],
    time: 990,
  })
})

test('it stops when all are settled, and counts the time down', async () => {
  const { time, left } = await roundsOf(1000, [
    { ms: 10, settlesAt: 8 },
    { ms: 20, mostRounds: 4 },
  ])
  expect([time, left[0], left[1], left.at(-1)]).toEqual([160, 1000, 990, 0])
})

test('a slow benchmark gets three rounds whatever the budget, and starves no other of its three', async () => {
  expect((await roundsOf(100, [{ ms: 1000 }, { ms: 10 }])).rounds).toEqual([3, 3])
})
