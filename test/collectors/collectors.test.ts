import { expect, test } from 'vitest'
import {
  createBasicCollector,
  createMemoryWriter,
  createPassthroughCollector,
  createRawRecorder,
  Performance,
} from '../../src/index.js'
import { chunksOf, samplesOf } from '../support/index.js'

const operations = async (writer) => (await samplesOf(writer.bytes())).map(({ counters }) => counters.ops)

test.each([
  ['basic', createBasicCollector, [5, 7, 16], undefined],
  ['passthrough', createPassthroughCollector, [5, 2, 9], true],
])('the %s collector neither keeps nor changes a point', async (_, create, rows, passthrough) => {
  const writer = createMemoryWriter()
  const collector = create(writer)
  const point = new Performance()
  for (const ops of [5, 2, 9]) {
    point.counters.ops = ops
    collector.addEvent(point)
    expect(point.counters.ops).toBe(ops)
  }
  collector.flush()
  expect(collector.info.samples).toBe(3)
  expect(await operations(writer)).toEqual(rows)
  expect((await chunksOf(writer.bytes()))[0].metadata.perfrec.passthrough).toBe(passthrough)
})

test('recorders on one writer share its totals, also around other samples', async () => {
  const writer = createMemoryWriter()
  const [a, b] = [createRawRecorder(writer), createRawRecorder(writer)]
  a.endIteration(1n)
  b.endIteration(2n)
  writer.add({ other: 1 })
  a.endIteration(4n)
  expect((await samplesOf(writer.bytes())).map(({ timers }) => timers?.dur)).toEqual([1, 3, undefined, 7])
})

test("a writer of the user's own gets running totals", () => {
  const added = []
  const collector = createBasicCollector({ add: (point) => added.push(point.counters.n), flush() {} })
  collector.addEvent({ counters: { n: 2 } })
  collector.addEvent({ counters: { n: 3 } })
  expect(added).toEqual([2, 5])
})
