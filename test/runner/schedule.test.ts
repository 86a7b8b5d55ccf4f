import { expect, test } from 'vitest'
import { schedule } from '../../src/runner/schedule.js'
import { fakeClock } from '../support/index.js'

/** A job is settled after `settlesAt` rounds, which may depend on the rounds of all. */
async function roundsOf(budget, specs) {
  const clock = fakeClock()
  const rounds = specs.map(() => 0)
  /** For each round, its jobs and its core, and the jobs of the rounds that were under way. */
  const started = []
  const flying = new Set()
  const jobs = specs.map(({ ms, settlesAt = Infinity, suspect, mostRounds = 1000, shares, ...round }, i) => ({
    name: String(i),
    mostRounds,
    shares,
    nextRound: () => ({
      team: i,
      key: '',
      sharing: 'freely',
      ...round,
      async run(members, core) {
        const names = members.map(({ name }) => name).join('')
        const flight = { names, core, beside: [...flying].map((other) => other.names).join() }
        started.push(flight)
        flying.add(flight)
        await null
        flying.delete(flight)
        clock.advance(ms * members.length)
        for (const { name } of members) rounds[name]++
        return new Map(members.map((job) => [job, ms]))
      },
    }),
    standing() {
      const needed = (typeof settlesAt === 'function' ? settlesAt(rounds) : settlesAt) - rounds[i]
      return { outcome: 'any', needed, suspect }
    },
  }))
  const left = []
  const limits = { deadline: Infinity, eachMs: Infinity, overtime: false, slots: [undefined], ...budget }
  await schedule(jobs, limits, clock.now, ({ leftMs }) => left.push([clock.time, leftMs]))
  return { rounds, started, time: clock.time, left }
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

test('a script with three figures gets as much as three benchmarks', async () => {
  expect((await roundsOf({ deadline: 1000, eachMs: 200 }, [{ ms: 10, shares: 3 }])).rounds).toEqual([59])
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

test('the open jobs of a team share a round where they have one key', async () => {
  const { started } = await roundsOf({}, [
    { ms: 1, team: 'a', settlesAt: 1 },
    { ms: 1, team: 'a', settlesAt: 2 },
    { ms: 1, team: 'a', settlesAt: 1, key: 'alone' },
    { ms: 1, team: 'b', settlesAt: 1 },
  ])
  expect(started.map(({ names }) => names)).toEqual(['01', '2', '3', '1'])
})

test('rounds run at once on cores of their own, and no more of them than are needed', async () => {
  const { started, rounds } = await roundsOf({ slots: [4, 7] }, [{ ms: 1, settlesAt: 5 }])
  expect(rounds).toEqual([5])
  expect(started.slice(0, 2)).toEqual([
    { names: '0', core: 4, beside: '' },
    { names: '0', core: 7, beside: '0' },
  ])
})

test('a round runs beside only what it can share the machine with', async () => {
  const { started, rounds } = await roundsOf({ slots: [0, 1] }, [
    { ms: 1, settlesAt: 4, sharing: 'with other teams' },
    { ms: 1, settlesAt: 4, sharing: 'with other teams' },
    { ms: 1, settlesAt: 4, sharing: 'nothing' },
  ])
  expect(rounds).toEqual([4, 4, 4])
  const meetings = started
    .filter(({ beside }) => beside)
    .map(({ names, beside }) => [names, beside].sort().join(''))
  expect(new Set(meetings)).toEqual(new Set(['01']))
  expect(started.filter(({ names, core }) => names === '2' && core !== undefined)).toEqual([])
})
