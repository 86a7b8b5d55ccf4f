import { describe, expect, test } from 'vitest'
import { findPaces, WarmUp, warmAgain } from '../../../src/runner/subjects/task/warm-up.js'
import { fakeClock } from '../../support/index.js'

const OPTIONS = { longestWarmupMs: 5000 }

/** A process whose calls take `callMs(call)`, on a machine that is `slowness(time)` times slower than usual. */
function simulated({ callMs, compiling = () => false, slowness = () => 1 }) {
  const clock = fakeClock()
  let call = 0
  return new WarmUp(async (quota) => {
    const start = clock.time
    let samples = 0
    do {
      for (let i = 0; i < quota.batch; i++) clock.advance(callMs(call++) * slowness(clock.time))
    } while (++samples < quota.samples && clock.time - start < quota.ms)
    const ms = clock.time - start
    return {
      samples,
      calls: samples * quota.batch,
      ms,
      busyMs: ms,
      lostMs: 0,
      backgroundMs: compiling(call) ? ms : 0,
      referenceMs: slowness(clock.time),
      batchable: true,
      awaited: false,
      threaded: false,
    }
  }, clock.now)
}

async function twoRounds(task, options = OPTIONS) {
  const [first, later] = [simulated(task), simulated(task)]
  const paces = await findPaces([first], options)
  await warmAgain([later], paces, options, 0)
  return { first, later, pace: paces[0] }
}

const coldFor = (calls) => ({ callMs: (call) => (call < calls ? 3 : 1), compiling: (call) => call < calls })

describe('a later process', () => {
  test.each([50, 200, 500])('gets past the %d calls that are slow, and not much further', async (calls) => {
    const { later, pace } = await twoRounds(coldFor(calls))
    expect(pace).toMatchObject({ callMs: 1, unsteady: undefined })
    expect(later.calls).toBeGreaterThanOrEqual(calls)
    expect(later.calls).toBeLessThan(calls + 100)
  })

  test('gets past a second burst of compiling, after a plateau', async () => {
    const slow = (call) => call < 20 || (call > 200 && call < 250)
    const { later } = await twoRounds({ callMs: (call) => (slow(call) ? 4 : 1), compiling: slow })
    expect(later.calls).toBeGreaterThan(250)
  })

  test('waits for a compiler that is later than in the first', async () => {
    const { pace } = await twoRounds(coldFor(50))
    const late = simulated(coldFor(300))
    await warmAgain([late], [pace], OPTIONS, 0)
    expect(late.calls).toBeGreaterThanOrEqual(300)
  })

  test('is barely warmed where the first call is as fast as the last', async () => {
    expect((await twoRounds({ callMs: () => 0.1 })).later.elapsedMs).toBeLessThan(50)
    expect((await twoRounds({ callMs: () => 2000 })).later.calls).toBe(0)
  })

  test('makes as many calls as the other side, where both are about as fast', async () => {
    const tasks = [coldFor(50), coldFor(200)]
    const later = tasks.map(simulated)
    await warmAgain(later, await findPaces(tasks.map(simulated), OPTIONS), OPTIONS, 0.5)
    expect(later[0].calls).toBe(later[1].calls)
  })
})

test.each([
  ['slowing', (call) => 0.1 + call / 1000],
  ['speeding', (call) => 100 / Math.sqrt(call + 1)],
])('a task that keeps %s is said to, within the limit', async (unsteady, callMs) => {
  const { first, pace } = await twoRounds({ callMs })
  expect(pace.unsteady).toBe(unsteady)
  expect(first.elapsedMs).toBeLessThan(5200)
})

test('a machine that slows down is not blamed on the task', async () => {
  const { first, pace } = await twoRounds({ callMs: () => 1, slowness: (time) => 1 + time / 1000 })
  expect([pace.unsteady, first.elapsedMs < 1100]).toEqual([undefined, true])
})

test('--warmup overrules, in every process', async () => {
  const { first, later } = await twoRounds(coldFor(500), { ...OPTIONS, warmupMs: 90 })
  expect([first.elapsedMs, later.elapsedMs]).toEqual([90, 90])
})
