import { Binary, Decimal128, Double, Int32, Long, ObjectId, Timestamp } from 'bson'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { createMemoryWriter } from '../../src/index.js'
import { chunksOf, range, samplesOf } from '../support/index.js'
import { plainChunk, plainDecode } from '../support/plain-ftdc.js'

const int64 = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n })
const narrowed = (value) => (Number.isSafeInteger(Number(value)) ? Number(value) : value)
const key = fc
  .oneof(
    fc.string({ unit: 'grapheme', maxLength: 4 }),
    fc.constantFrom('__proto__', '0', '7', 'a.b', 'toBSON', '_bsontype'),
  )
  .filter((text) => !text.includes('\0'))

function written(samples) {
  const writer = createMemoryWriter()
  for (const sample of samples) writer.add(sample)
  return writer.bytes()
}

// A shape is an arbitrary for values of one schema, so that chunks hold several samples.
const leafShapes = [
  int64.map(narrowed),
  fc.double(),
  fc.integer(),
  fc.boolean(),
  fc.date({ noInvalidDate: true }),
  fc.constant(null),
  fc.constantFrom('a', 'a', 'é\0'),
]
const { document } = fc.letrec((tie) => ({
  value: fc.oneof({ depthSize: 'small' }, fc.constantFrom(...leafShapes), tie('document'), tie('array')),
  array: fc.array(tie('value'), { maxLength: 4 }).map((shapes) => fc.tuple(...shapes)),
  document: fc
    .uniqueArray(fc.tuple(key, tie('value')), { maxLength: 5, selector: ([name]) => name })
    .map((fields) =>
      fc
        .tuple(...fields.map(([, shape]) => shape))
        .map((values) => Object.fromEntries(values.map((value, i) => [fields[i][0], value]))),
    ),
}))

test('documents of any shape come back, across changes of schema', async () => {
  const series = fc.array(
    document.chain((shape) => fc.array(shape, { minLength: 1, maxLength: 6 })),
    { minLength: 1, maxLength: 3 },
  )
  await fc.assert(
    fc.asyncProperty(series, async (runs) => {
      expect(await samplesOf(written(runs.flat()))).toEqual(runs.flat())
    }),
  )
})

test('the whole int64 range is written as a second implementation reads it', () => {
  fc.assert(
    fc.property(fc.array(fc.oneof(int64, fc.constant(0n)), { minLength: 1 }), (values) => {
      const [{ reference, deltas }] = plainDecode(written(values.map((v) => ({ v, same: 1n }))))
      expect(reference).toEqual({ v: values[0], same: 1n })
      const steps = values.slice(1).map((value, i) => BigInt.asIntN(64, value - values[i]))
      expect(deltas).toEqual([...steps, ...steps.map(() => 0n)])
    }),
  )
})

test('the whole int64 range is read as a second implementation writes it', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(int64, { minLength: 1 }), async (values) => {
      const [{ metrics }] = await chunksOf(
        plainChunk({ v: values[0] }, [values.slice(1).map((value, i) => value - values[i])]),
      )
      expect([...metrics[0].exact()]).toEqual(values)
      expect([...metrics[0].values]).toEqual(values.map(Number))
    }),
  )
})

test("bson's own classes keep their types", async () => {
  const constants = {
    id: new ObjectId('0123456789abcdef01234567'),
    price: new Decimal128('1.10'),
    blob: new Binary(Buffer.of(1, 2)),
  }
  const sample = (i) => ({
    a: new Int32(-i),
    b: new Double(i),
    c: Long.fromNumber(i),
    t: new Timestamp({ t: 2 ** 32 - i, i }),
    ...constants,
  })
  const bytes = written([sample(1), sample(2)])
  const [{ metrics }] = await chunksOf(bytes)
  expect(metrics.map(({ path, type, values }) => [path, type, ...values])).toEqual([
    ['a', 'int32', -1, -2],
    ['b', 'double', 1, 2],
    ['c', 'int64', 1, 2],
    ['t', 'timestamp', 2 ** 32 - 1, 2 ** 32 - 2],
    ['t.inc', 'timestamp', 1, 2],
  ])
  const [, second] = await samplesOf(bytes)
  expect(second).toMatchObject({ t: new Timestamp({ t: 2 ** 32 - 2, i: 2 }), id: constants.id })
  expect([String(second.price), [...second.blob.buffer]]).toEqual(['1.10', [1, 2]])
})

test('a number that is only at times whole costs one change of schema', async () => {
  const chunks = await chunksOf(written([1, 1.5, 2, 2.5, 3].map((x) => ({ x }))))
  expect(chunks.map(({ metrics }) => [...metrics[0].values])).toEqual([[1], [1.5, 2, 2.5, 3]])
})

test('chunks stay within what older readers accept', () => {
  const wide = (i) => ({ values: range(500).map((column) => (i % 2 ? -column : column)) })
  const chunks = plainDecode(written(range(2500).map(wide)))
  expect(chunks.reduce((sum, { deltaCount }) => sum + deltaCount + 1, 0)).toBe(2500)
  for (const { metrics, deltaCount, size, declared } of chunks) {
    expect(metrics * deltaCount).toBeLessThan(1_000_000)
    expect(size).toBeLessThan(10_000_000)
    expect(declared).toBe(size)
  }
})
