import { createReadStream, readFileSync } from 'node:fs'
import { Readable } from 'node:stream'
import { Decimal128, Double, serialize } from 'bson'
import { describe, expect, test } from 'vitest'
import { InputError, readChunks } from '../../src/index.js'
import { chunksOf, fixture, range, samplesOf } from '../support/index.js'
import {
  concatDocuments,
  plainChunk,
  plainMetadata,
  splitDocuments,
  uint32,
  wrapChunk,
} from '../support/plain-ftdc.js'

const BASIC = fixture('go/go-basic.ftdc')
const columns = (chunk) => chunk.metrics.map(({ path, values }) => [path, ...values])
const framed = (fields) => ({ start: new Date(0), ...fields, end: new Date(0) })

async function readWithWarnings(bytes) {
  const warnings = []
  const samples = await samplesOf(bytes, { onWarning: (message) => warnings.push(message) })
  return { ids: samples.map(({ id }) => id), warnings }
}

test('a path, bytes and streams of any grain give the same', async () => {
  const expected = await samplesOf(BASIC)
  const bytes = readFileSync(BASIC)
  expect(expected).toHaveLength(26)
  for (const source of [
    new Uint8Array(bytes),
    createReadStream(BASIC),
    Readable.from([...bytes].map((byte) => Buffer.of(byte))),
  ]) {
    expect(await samplesOf(source)).toEqual(expected)
  }
})

test('a chunk comes before the rest of its stream has', async () => {
  let given = 0
  async function* slowly() {
    for (const document of splitDocuments(readFileSync(BASIC))) {
      given++
      yield document
    }
  }
  await readChunks(slowly()).next()
  expect(given).toBe(1)
})

test('duplicate, dotted, integer-like and __proto__ keys keep their order and values', async () => {
  const reference = concatDocuments(
    { b: 1 },
    { 7: 2 },
    { b: 3 },
    { 'x.y': 4 },
    new Map([['__proto__', { z: 5 }]]),
  )
  const bytes = plainChunk(reference, [[10], [0], [0], [-4], [1]])
  expect(columns((await chunksOf(bytes))[0])).toEqual([
    ['b', 1, 11],
    ['7', 2, 2],
    ['b', 3, 3],
    ['x.y', 4, 0],
    ['__proto__.z', 5, 6],
  ])
  const [, sample] = await samplesOf(bytes)
  expect(JSON.stringify(sample)).toBe('{"7":2,"b":11,"b#2":3,"x.y":0,"__proto__":{"z":6}}')
})

describe('dialects', () => {
  test("a server's doubles are cut toward zero, NaN is 0, and the rest is clamped", async () => {
    const [chunk] = await chunksOf(
      plainChunk(
        framed({ a: -2.9, b: Number.NaN, c: 1e30, d: -1e30 }),
        range(6).map(() => [0]),
      ),
    )
    expect(chunk.dialect).toBe('server')
    expect(chunk.metrics.slice(1, 5).map((metric) => metric.exact()[1])).toEqual([
      -2n,
      0n,
      2n ** 63n - 1n,
      -(2n ** 63n),
    ])
  })

  test.each([
    ['2.5', 2],
    ['3.5', 4],
    ['-7.9', -8],
    ['1.2E+3', 1200],
    ['4E-20', 0],
  ])("a server's decimal %s is %d", async (text, value) => {
    const [chunk] = await chunksOf(plainChunk({ d: new Decimal128(text) }, [[1]]))
    expect(columns(chunk)).toEqual([['d', value, value + 1]])
  })

  test.each([
    ['server', { buildInfo: {} }, {}],
    ['server', { common: { buildInfo: {} } }, {}],
    ['go', { name: 'stages' }, framed({})],
    ['go', { perfrec: {}, buildInfo: {} }, framed({})],
  ])('%s is told from the metadata %j', async (dialect, metadata, fields) => {
    const reference = { ...fields, x: 1.5 }
    const [chunk] = await chunksOf(
      Buffer.concat([
        plainMetadata(metadata),
        plainChunk(
          reference,
          Object.keys(reference).map(() => []),
        ),
      ]),
    )
    expect(chunk.metrics.at(-1).values[0]).toBe(dialect === 'go' ? 1.5 : 1)
  })

  test('an option overrules the guess', async () => {
    const [sample] = await samplesOf(plainChunk({ x: new Double(2.5) }, [[]]), { dialect: 'server' })
    expect(sample).toEqual({ x: 2 })
  })
})

test('metadata applies from where it stands, and periodic metadata accumulates', async () => {
  const chunk = plainChunk({ x: 1 }, [[]])
  const periodic = (count, doc) => plainMetadata(doc, { type: 2, count: BigInt(count) })
  const chunks = await chunksOf(
    Buffer.concat([
      chunk,
      plainMetadata({ host: 'a' }),
      periodic(0, { params: { x: 1, y: 2 }, other: { z: 3 } }),
      chunk,
      periodic(1, { params: { y: 5 } }),
      plainMetadata({ host: 'b' }),
      chunk,
      periodic(0, { params: { x: 9 } }),
      chunk,
    ]),
  )
  expect(chunks.map(({ metadata, periodicMetadata }) => [metadata.host, periodicMetadata])).toEqual([
    [undefined, {}],
    ['a', { params: { x: 1, y: 2 }, other: { z: 3 } }],
    ['b', { params: { x: 1, y: 5 }, other: { z: 3 } }],
    ['b', { params: { x: 9 } }],
  ])
})

test('a chunk of 2^25 deltas is read', async () => {
  const reference = serialize({ values: range(1024) })
  const zeros = Buffer.of(0, 0xff, 0xff, 0xff, 0x0f)
  const [chunk] = await chunksOf(wrapChunk(Buffer.concat([reference, uint32(1024), uint32(2 ** 15), zeros])))
  expect([chunk.sampleCount, chunk.metrics[1023].values.at(-1)]).toEqual([2 ** 15 + 1, 1023])
})

describe('bad input', () => {
  const bytes = readFileSync(BASIC)
  const [first, second] = splitDocuments(bytes)

  test('a file cut at any byte gives its whole chunks and one warning', async () => {
    const ends = [first.length, first.length + second.length]
    for (let length = 5; length < bytes.length; length++) {
      const { ids, warnings } = await readWithWarnings(bytes.subarray(0, length))
      expect(ids).toEqual(range(10 * ends.filter((end) => end <= length).length))
      expect(warnings).toEqual(ends.includes(length) ? [] : [expect.stringContaining('cut short')])
    }
  })

  test('damage at any byte of a chunk costs at most that chunk', async () => {
    for (let at = first.length; at < first.length + second.length; at++) {
      const damaged = Buffer.from(bytes)
      damaged[at] ^= 0x55
      const { ids, warnings } = await readWithWarnings(damaged)
      expect(ids).toEqual(range(26).filter((id) => warnings.length === 0 || id < 10 || id >= 20))
    }
  })

  test.each([
    ['empty', Buffer.alloc(0), /is empty/],
    ['text', Buffer.from('name,value\nparse,12\n'), /not a readable FTDC file/],
    ['short text', Buffer.from('hi'), /not a readable FTDC file/],
    ['zeros', Buffer.alloc(4096), /not a readable FTDC file/],
    ['other BSON', Buffer.from(serialize({ a: 1 })), /no "type"/],
    ['a wrong count', plainChunk({ a: 1 }, [[1], [1]]), /declares 2 metrics/],
    [
      'too few deltas',
      wrapChunk(Buffer.concat([serialize({ a: 1 }), uint32(1), uint32(3), Buffer.of(1)])),
      /fewer valid deltas/,
    ],
    ['a later format', plainMetadata({ perfrec: { formatVersion: 99 } }), /format version 99.*upgrade/],
  ])('%s is refused with its cause', async (_, input, message) => {
    await expect(chunksOf(input)).rejects.toThrow(message)
    await expect(chunksOf(input)).rejects.toBeInstanceOf(InputError)
  })

  test('a missing file is named', async () => {
    await expect(chunksOf('nowhere.ftdc')).rejects.toThrow('nowhere.ftdc: no such file or folder')
  })
})
