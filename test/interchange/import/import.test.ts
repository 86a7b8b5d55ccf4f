import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { summarize } from '../../../src/index.js'
import { importFile } from '../../../src/interchange/import/import.js'
import { Selection } from '../../../src/recordings/export/selection.js'
import { exportCsv, exportJsonLines } from '../../../src/recordings/export/text.js'
import {
  chunksOf,
  collect,
  fixture,
  perfrec,
  recordRun,
  samplesOf,
  tempDir,
  writeFiles,
} from '../../support/index.js'
import { concatDocuments, plainChunk } from '../../support/plain-ftdc.js'

async function imported(content, options = {}) {
  const folder = writeFiles(tempDir(), { 'in.txt': content })
  const out = join(folder, 'out.ftdc')
  await importFile(join(folder, 'in.txt'), { out, onWarning() {}, ...options }).catch((error) => {
    expect(existsSync(out)).toBe(false)
    throw error
  })
  return out
}

describe.each([exportCsv, exportJsonLines])('import undoes %o', (write) => {
  const textOf = async (path) => String(Buffer.concat(await collect(write(await Selection.of(path, {})))))

  test.each(['go-basic', 'go-doubles', 'go-int64-edges', 'go-schema-change'])('of %s', async (name) => {
    const original = fixture(`go/${name}.ftdc`)
    const copy = await imported(await textOf(original))
    expect(await textOf(copy)).toBe(await textOf(original))
    expect(await samplesOf(copy)).toEqual(
      (await samplesOf(original)).map(({ host: _, ...metrics }) => metrics),
    )
  })

  test('of odd keys and doubles', async () => {
    const reference = concatDocuments(
      { '=a': 1 },
      { 'b,"c': { x: Number.NaN } },
      { '=a': -0 },
      { t: 1, 't.inc': true },
      { 7: 1e21 },
    )
    const original = join(
      writeFiles(tempDir(), { 'x.ftdc': plainChunk(reference, [[1], [0], [0], [1], [-1], [5]]) }),
      'x.ftdc',
    )
    const columns = async (path) =>
      (await chunksOf(path))[0].metrics.map(({ path, values }) => [path, ...values])
    expect(await columns(await imported(await textOf(original)))).toEqual(await columns(original))
  })

  test('of increments, and of a whole run', async () => {
    expect(
      (await summarize(await imported(await textOf(fixture('go/go-passthrough.ftdc'))))).benchmarks[0]
        .operations,
    ).toBe(51)
    const run = await imported(await textOf(recordRun(tempDir(), { '@x': [1, 2], y: [3] })))
    expect((await summarize(run)).benchmarks).toMatchObject([
      { name: '@x', processes: 2, duration: 6e6 },
      { name: 'y' },
    ])
  })
})

const CLEAN = 'ts,load,ok\n2026-03-14T15:04:05Z,1234.5,true\n2026-03-02T00:00:00Z,0.25,false\n'
const SAMPLES = [
  { ts: new Date('2026-03-14T15:04:05Z'), load: 1234.5, ok: true },
  { ts: new Date('2026-03-02'), load: 0.25, ok: false },
]

test.each([
  ['UTF-16 with CRLF', Buffer.from(`\ufeff${CLEAN.replaceAll('\n', '\r\n')}`, 'utf16le')],
  [
    'a German spreadsheet',
    'sep=;\nMessung;;\n;;\nTS;load;ok\n14.03.2026 15:04:05;1.234,5;TRUE\n\n02.03.2026;0,25;FALSE\n',
  ],
  [
    'an American one',
    '\ufeffLoad test, March\n\nts,load,ok,\n3/14/2026 3:04:05 PM,"1,234.5",True,\n3/2/2026 12:00 AM,0.25,False,\n',
  ],
  [
    'tabs and month names',
    'ts\tload\tok\nSat, 14 Mar 2026 16:04:05 +0100\t1 234.5\ttrue\nMarch 2, 2026\t.25\tfalse\n',
  ],
  [
    'a repeated header and row numbers',
    ',ts,load,ok\n0,2026/03/14 15:04:05,1234.5,true\n,ts,load,ok\n1,2026/03/02,0.25,false\n',
  ],
  [
    'JSON lines with blanks',
    `\ufeff${SAMPLES.map((sample) => JSON.stringify({ ...sample, none: null })).join('\r\n\r\n')}`,
  ],
])('%s gives what the clean file does', async (_, content) => {
  expect(await samplesOf(await imported(content))).toEqual(SAMPLES)
})

test.each([
  [
    'ts,x\n01/02/2026,1\n',
    /"01\/02\/2026" \(line 2, column "ts"\) can be read in two ways; pass --date-order/,
  ],
  ['a;x\n1;1.234\n', /"1.234".*pass --decimal/],
  ['a;x\n1.5;2,5\n', /follow different conventions/],
  ['ts,x\n1/2/26,1\n', /year of four digits/],
  ['a,x\n1,2\n3\n', /line 3 has 1 cells/],
  ['a,x\n1,2\nTotal,2\n', /"Total" \(line 3.*is no number/],
  ['a,x\n1,9.0072E+15\n', /spreadsheet has rounded/],
  ['a,x\n1,9223372036854775808\n', /beyond an int64/],
  ['1,2\n3,4\n', /no row of column names/],
  ['{"a":1}\n{"a":', /line 2 is not one whole JSON object/],
  ['benchmark,file,x\nb,../up.ftdc,1\n', /outside/],
  [Buffer.from('caf\xe9,x\n1,2\n', 'latin1'), /--encoding/],
  ['', /is empty/],
])('%j is refused with its cause, and nothing is written', async (content, message) => {
  await expect(imported(content)).rejects.toThrow(message)
})

test('flags settle what is ambiguous, and a file is not replaced unasked', async () => {
  const cwd = writeFiles(tempDir(), { 'in.csv': Buffer.from('ts;caf\xe9\n01/02/2026;1.234\n', 'latin1') })
  const args = [
    'import',
    'in.csv',
    '--out',
    'x.ftdc',
    '--decimal',
    'comma',
    '--date-order',
    'dmy',
    '--encoding',
    'windows-1252',
  ]
  expect(perfrec(args, { cwd }).status).toBe(0)
  expect(perfrec(args, { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining('--overwrite') })
  expect(await samplesOf(readFileSync(join(cwd, 'x.ftdc')))).toEqual([
    { ts: new Date('2026-02-01'), café: 1234 },
  ])
})

test('a missing first value is not taken for the header', async () => {
  expect(await samplesOf(await imported('ms\nNA\n5\n'))).toEqual([{ ms: 5 }])
})

test('export writes whole numbers of every length', async () => {
  const values = [
    0,
    2 ** 53 - 1,
    ...[1, 9, 10, 15].flatMap((power) => [10 ** power - 1, 10 ** power, 10 ** power + 7]),
  ]
  const text = `x\n${values.join('\n')}\n`
  expect(perfrec(['export', await imported(text)]).stdout).toBe(text)
})
