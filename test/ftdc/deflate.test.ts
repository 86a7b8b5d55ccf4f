import { inflateSync } from 'node:zlib'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { deflate } from '../../src/ftdc/deflate.js'
import { createBasicCollector, createMemoryWriter } from '../../src/index.js'
import { range, seeded } from '../support/index.js'
import { plainDecode } from '../support/plain-ftdc.js'

test('zlib inflates the joined pieces, and accepts their checksum', () => {
  const piece = fc.record({
    length: fc.oneof(fc.nat(70), fc.nat(40_000)),
    seed: fc.nat(1),
    noisy: fc.boolean(),
  })
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 5 }), (pieces) => {
      let at = 0
      const noisy = []
      const bytes = Buffer.concat(
        pieces
          .flatMap((part) => [part, part])
          .map(({ length, seed, noisy: marked }) => {
            if (marked) noisy.push({ start: at, end: at + length })
            at += length
            return Buffer.alloc(length).map((_, i) => (seed === 0 ? 255 : (i * i) >> 3))
          }),
      )
      expect(inflateSync(deflate(bytes, noisy)).equals(bytes)).toBe(true)
    }),
    { numRuns: 60 },
  )
})

test('columns with runs, zeros and wide values are written as a second implementation reads them', () => {
  const { uniform } = seeded(1)
  const runs = () =>
    range(400)
      .flatMap(() =>
        range(1 + Math.floor(uniform() * 12)).fill([0, 1, 300, 2 ** 31, 2 ** 45][Math.floor(uniform() * 5)]),
      )
      .slice(0, 2000)
  const [size, dur, total, state] = [runs(), runs(), runs(), runs()]
  const writer = createMemoryWriter()
  const collector = createBasicCollector(writer)
  for (const i of range(2000)) {
    collector.addEvent({
      counters: { size: size[i] },
      timers: { dur: dur[i], total: total[i] },
      gauges: { state: state[i] },
    })
  }
  const [{ deltas }] = plainDecode(writer.bytes())
  const column = (index) => deltas.slice(index * 1999, (index + 1) * 1999).map(Number)
  expect([4, 6, 7].map(column)).toEqual([size, dur, total].map((values) => values.slice(1)))
  expect(column(8)).toEqual(state.slice(1).map((value, i) => value - state[i]))
})
