import { expect, test } from 'vitest'
import {
  createIntervalCollector,
  createMemoryWriter,
  createRandomSamplingCollector,
  createSamplingCollector,
} from '../../src/index.js'
import { range, samplesOf } from '../support/index.js'

/** The rows that a collector stores of points 10 ms apart, of one iteration each. */
async function rowsOf(create, count, failedAt?) {
  const writer = createMemoryWriter()
  const collector = create(writer)
  for (const i of range(count))
    collector.addEvent({ ts: new Date(10 * i), counters: { n: 1 }, gauges: { failed: i === failedAt } })
  collector.flush()
  collector.flush()
  return samplesOf(writer.bytes())
}

const totals = async (create, count) => (await rowsOf(create, count)).map(({ counters }) => counters.n)
const random = (options) => (writer) =>
  createRandomSamplingCollector(writer, { percent: 10, seed: 7, ...options })

test('sampling stores every n-th total, and the tail once', async () => {
  expect(await totals((writer) => createSamplingCollector(writer, 5), 12)).toEqual([5, 10, 12])
  expect(await totals((writer) => createSamplingCollector(writer, 5), 10)).toEqual([5, 10])
})

test("the interval collector stores once an interval of the points' time, and the tail", async () => {
  expect(await totals((writer) => createIntervalCollector(writer, 50), 13)).toEqual([1, 6, 11, 13])
})

test('random sampling follows its seed and its percent', async () => {
  const rows = await totals(random({}), 5000)
  expect(Math.abs(rows.length - 500)).toBeLessThan(70)
  expect(rows.at(-1)).toBe(5000)
  expect(await totals(random({}), 5000)).toEqual(rows)
  expect(await totals(random({ seed: 8 }), 5000)).not.toEqual(rows)
})

test('with sumAll off, only the points stored are summed', async () => {
  const rows = await totals(random({ sumAll: false }), 5000)
  expect(Math.abs(rows.length - 500)).toBeLessThan(70)
  expect(rows).toEqual(range(rows.length).map((i) => i + 1))
})

test('a failure is never sampled away', async () => {
  for (const create of [
    (writer) => createSamplingCollector(writer, 50),
    random({ percent: 0.001, sumAll: false }),
  ]) {
    expect((await rowsOf(create, 20, 3)).map(({ gauges }) => gauges.failed)).toEqual([true])
  }
})

test.each([
  (writer) => createSamplingCollector(writer, 0),
  random({ percent: 101 }),
  random({ seed: 0.5 }),
  (writer) => createIntervalCollector(writer, -1),
])('bad option %# is refused', (create) => {
  expect(() => create(createMemoryWriter())).toThrow(RangeError)
})
