import { expect, test } from 'vitest'
import { statedBy } from '../../../src/harnesses/tinybench/stated.js'
import { callsLeft } from '../../../src/runner/subjects/task/as-written.js'

function callsMade(extent, callMs, lengths) {
  const left = callsLeft(extent, 400, { longMs: 4000, ...lengths })
  let calls = 0
  while (left({ calls, spentMs: calls * callMs }) > 0) calls++
  return calls
}

test.each([
  ['nothing stated', {}, 0.125, {}, 3200],
  ['nothing stated, and time for a long pair', {}, 2, {}, 1000],
  ['nothing stated, and no time for one', {}, 8, {}, 50],
  ['a count and no time', { calls: 7, ms: 0 }, 1, {}, 7],
  ['a count that outlasts the usual time', { calls: 5000 }, 1, {}, 5000],
  ['a time that outlasts the count', { calls: 10, ms: 100 }, 1, {}, 100],
  ['a short check', { calls: 5000, ms: 0 }, 1, { brief: true }, 400],
  ['a cold task', {}, 1, { cold: true }, 10],
  ['a cold task with fewer calls', { calls: 2, ms: 0 }, 1, { cold: true }, 2],
])('the calls of a stage with %s', (_, extent, callMs, lengths, expected) => {
  expect(callsMade(extent, callMs, lengths)).toBe(expected)
})

test("tinybench's defaults are left open, but for the count of a stage with no time", () => {
  const defaults = { iterations: 64, time: 1000, warmupIterations: 16, warmupTime: 250 }
  expect(statedBy({ ...defaults, time: 0, warmupTime: 5 }, true, defaults)).toEqual({
    warmup: { ms: 5 },
    run: { calls: 64, ms: 0 },
  })
  expect(statedBy(defaults, false, defaults)).toEqual({ warmup: { calls: 0, ms: 0 }, run: {} })
})
