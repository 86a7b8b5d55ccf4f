import { expect, test } from 'vitest'
import { ProfilingBudget } from '../../../src/runner/causes/budget.js'

/** The milliseconds at which each pair ends, where each takes all the time that it gets. */
function endsOf(startUpMs, callMs) {
  let now = 0
  const budget = new ProfilingBudget(5000, callMs, 'usual', () => now)
  const ends = []
  while (budget.hasRoom) {
    const divideTime = budget.beginPair(2 - ends.length)
    now += startUpMs
    const { warmUpMs, turnsMs } = divideTime()
    expect(turnsMs).toBeGreaterThanOrEqual(4 * callMs)
    now += warmUpMs + turnsMs + 300
    ends.push(now)
  }
  return ends
}

test.each([
  ['a quick start', 150, 1, 2],
  ['a slow start', 1500, 1, 1],
  ['a slow call', 150, 700, 1],
  ['a call that is too slow', 150, 1000, 0],
])('after %s, the pairs stay within their time', (_, startUpMs, callMs, pairs) => {
  const ends = endsOf(startUpMs, callMs)
  expect(ends).toHaveLength(pairs)
  expect(Math.max(...ends)).toBeLessThan(5000)
})
