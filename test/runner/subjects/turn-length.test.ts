import { expect, test } from 'vitest'
import { planTurns, withSharedBatch } from '../../../src/runner/subjects/task/turn-length.js'

const pace = (callMs, more?) => ({ callMs, batch: 1, batchable: true, ...more })

function callsOf(...callMs) {
  const { quotas, turns } = planTurns(
    callMs.map((ms) => pace(ms)),
    0,
    400,
  )
  return quotas.map(({ samples }) => samples * turns)
}

test('sides of about one speed make the same calls, and others take the same time', () => {
  expect(callsOf(7 / 64, 9 / 64)).toEqual([1000, 1000])
  expect(callsOf(0.01, 0.04)).toEqual([8000, 2000])
})

test.each([
  [0.25, 1000],
  [1, 80],
  [20, 16],
  [100, 4],
  [2000, 1],
])('a task of %d ms is called %d times in a process', (callMs, calls) => {
  expect(callsOf(callMs)).toEqual([calls])
})

test('both sides get one batch size, unless a hook or a slow call forbids it', () => {
  const batches = (other) => withSharedBatch([pace(1e-5, { batch: 2000 }), other]).map(({ batch }) => batch)
  expect([pace(1e-4), pace(1e-4, { batchable: false }), pace(0.1)].map(batches)).toEqual([
    [2000, 2000],
    [2000, 1],
    [2000, 1],
  ])
})
