import { expect, test } from 'vitest'
import { chunksOf, seeded } from '../../support/index.js'
import { importedSamples, runImport } from './run-import.js'

test.each(['csv', 'jsonl'])(
  'numbers and dates in %s are what Number, BigInt and Date make of them',
  async (format) => {
    const random = seeded(7).uniform
    const below = (limit) => Math.floor(random() * limit)
    const pick = (...choices) => choices[below(choices.length)]
    const rows = Array.from({ length: 3000 }, () => {
      const double = (random() - 0.5) * 10 ** (below(24) - 8)
      const integer = BigInt.asIntN(1 + below(64), (BigInt(below(2 ** 32)) << 32n) + BigInt(below(2 ** 32)))
      const time = new Date(Date.UTC(1000 + below(8999), 0, 1) + below(366 * 864e5)).toISOString()
      return [
        pick(double.toFixed(1 + below(20)), double.toExponential(below(17))),
        String(integer),
        time.slice(0, pick(19, 21, 23)) + pick('Z', '+05:30', '-11:00'),
      ]
    })
    const lines = rows.map(([x, n, at]) =>
      format === 'csv' ? `${x},${n},${at}` : `{"x":${x},"n":${n},"at":"${at}"}`,
    )
    const [chunk, ...others] = await chunksOf(
      (await runImport((format === 'csv' ? 'x,n,at\n' : '') + lines.join('\n'))).out,
    )
    expect(others).toEqual([])
    expect([...chunk.metrics[0].values]).toEqual(rows.map(([x]) => Number(x)))
    expect([...chunk.metrics[1].exact()]).toEqual(rows.map(([, n]) => BigInt(n)))
    expect([...chunk.metrics[2].values]).toEqual(rows.map(([, , at]) => Date.parse(at)))
  },
)

test.each([
  '2026-02-29T00:00:00Z',
  '1900-02-29T00:00:00Z',
  '2026-04-31T00:00:00Z',
  '2026-01-01T24:00:00Z',
  '2026-01-01T00:00:60Z',
])('%s is refused after a valid date too', async (date) => {
  await expect(runImport(`ts\n2026-01-01T00:00:00Z\n${date}\n`)).rejects.toThrow(date)
})

test('JSON lines give what JSON.parse does', async () => {
  const lines = [
    '{"a":1,"ab":2,"b":{"c":[1,[2.5,"x"],{"d":true}]}}',
    ' { "ab" : -1e-7 ,\t"a" : "q\\"\\\\\\u00e9\\n😀" } ',
    '{"\\u0061":3,"e\\"":4}',
    '{"a":1,"s":"x\\ty","a":2,"b":{"c":1},"b":{"e":2}}',
  ]
  expect(await importedSamples(lines.join('\n'))).toEqual(lines.map((line) => JSON.parse(line)))
})

test.each([
  '{"a":1,}',
  '{"a":1}{"a":2}',
  '{"a":[1,]}',
  '{"a" 1}',
  '{a:1}',
  '{"a":"x}',
  '{"a":"\\x"}',
  '{"a":tru}',
  '{"a":1.2.3}',
  '{"a":1-2}',
  '[1]',
  '{"a":"x\\',
])('the line %s is refused', async (line) => {
  await expect(runImport(`{"a":1}\n${line}\n{"a":1}`)).rejects.toThrow('line 2')
})

test.each(['utf8', 'utf16le'] as const)(
  'characters and CRLF across the blocks of %s are kept whole',
  async (encoding) => {
    for (const lead of ['', 'x', 'xx']) {
      const text = `${lead}${'😀é'.repeat(12_000)}`
      const content = `\ufeffs,n\r\n${text},1\r\n${'y,2\r\n'.repeat(14_000)}y\r\n`
      await expect(runImport(Buffer.from(content, encoding))).rejects.toThrow('line 14003 has')
      expect(await importedSamples(Buffer.from(`\ufeff${JSON.stringify({ text })}`, encoding))).toEqual([
        { text },
      ])
    }
  },
)

test('fractions that are often whole do not start a chunk each', async () => {
  const values = Array.from({ length: 4000 }, (_, i) => i / 2)
  const chunks = await chunksOf((await runImport(`ms\n${values.join('\n')}`)).out)
  expect(chunks.flatMap(({ metrics }) => [...metrics[0].values])).toEqual(values)
  expect(chunks.length).toBeLessThan(250)
})
