// The bytes that a call keeps, from made-up heaps whose size is a function of the calls so far.
import { expect, test } from 'vitest'
import { followGrowth } from '../../../src/runner/subjects/task/growth.js'

function heap(sizeAt, { callMs = 0.001, limit = 4e9 } = {}) {
  const made = { calls: 0, highest: 0 }
  const weigh = async (calls) => {
    made.calls += calls
    const bytes = 7e6 + sizeAt(made.calls)
    made.highest = Math.max(made.highest, bytes)
    return { bytes, freeBytes: limit - bytes, weighingMs: 5, busyMs: calls * callMs }
  }
  return Object.assign(made, { weigh })
}

async function kept(...heaps) {
  const notes = await followGrowth(
    heaps.map(({ weigh }) => weigh),
    true,
  )
  return notes.map((note) => note && note.bytes / note.calls)
}

/** The bytes of a table for so many entries, which grows by `factor` when it is full. */
const table = (entries, bytes, factor) =>
  bytes * 17 * factor ** Math.max(0, Math.ceil(Math.log(entries / 17) / Math.log(factor)))

test.each([
  ['objects', 40, (n) => 40 * n],
  ['an array of numbers', 8, (n) => table(n, 8, 1.5)],
  ['a Map of numbers', 28, (n) => table(n, 28, 2)],
  ['a Map of objects', 244, (n) => table(n, 28, 2) + 216 * n],
  ['a leak after a large start', 48, (n) => 3e5 * Math.min(n, 4) + 48 * n],
  ['a leak beside a cache', 48, (n) => 500 * Math.min(n, 100) + 48 * n],
  ['one call in ten', 80, (n) => 800 * Math.floor(n / 10)],
])('%s keep %d bytes a call, in fast calls and in slow ones', async (_, bytes, sizeAt) => {
  for (const callMs of [0.0001, 0.01, 1]) {
    const [found] = await kept(heap(sizeAt, { callMs }))
    expect(Math.abs(found / bytes - 1), `${found} at ${callMs} ms`).toBeLessThan(0.1)
  }
})

test.each([
  ['nothing', () => 0],
  ['a ring', (n) => 200 * Math.min(n, 1024)],
  ['a cache of 60 MB', (n) => 200 * Math.min(n, 300_000)],
  ...[1000, 1024, 77_777, 300_000].map((most) => [`a Map cleared at ${most}`, (n) => 200 * (n % most)]),
  ['a single late step', (n) => (n > 100_000 ? 1e6 : 0)],
])('%s keeps 0', async (_, sizeAt) => {
  expect(await kept(heap(sizeAt))).toEqual([0])
})

test('a side whose cache fills later in time gets the calls of the other', async () => {
  const ring = (n) => 200 * Math.min(n, 1024)
  expect(await kept(heap(ring, { callMs: 1 }), heap(ring, { callMs: 2 }))).toEqual([0, 0])
})

test('a large leak stays within the heap, and has no figure where too few calls fit', async () => {
  const [large, huge] = [1e6, 4e7].map((bytes) => heap((n) => bytes * n, { limit: 2e8 }))
  expect(await kept(large, huge)).toEqual([1e6, undefined])
  expect(Math.max(large.highest, huge.highest)).toBeLessThan(2e8)
})
