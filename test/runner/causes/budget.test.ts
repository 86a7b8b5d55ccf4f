import { expect, test } from 'vitest'
import { leavesRoom, pairTimes } from '../../../src/runner/causes/budget.js'

test('benchmarks that share their processes share their time', () => {
  const [one, ten] = [1, 10].map((count) => pairTimes('usual', count, 0.01).turnsMs)
  expect(ten).toBeGreaterThan(one)
  expect(ten).toBeLessThan(5 * one)
})

test('a short pair is as long as a usual one where the calls are slow', () => {
  const shareOf = (callMs) => pairTimes('short', 1, callMs).turnsMs / pairTimes('usual', 1, callMs).turnsMs
  expect(shareOf(0.01)).toBeLessThan(0.5)
  expect(shareOf(700)).toBe(1)
})

test('a pair that far overran its time is the only one', () => {
  const { turnsMs } = pairTimes('usual', 1, 1)
  expect([turnsMs, 10 * turnsMs].map((ms) => leavesRoom(ms, 1))).toEqual([true, false])
})
