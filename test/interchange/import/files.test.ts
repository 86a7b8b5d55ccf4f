import { readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { serialize } from 'bson'
import { expect, test } from 'vitest'
import { createFileWriter } from '../../../src/index.js'
import { Spool } from '../../../src/interchange/import/spool.js'
import { chunksOf, samplesOf, tempDir, writeFiles } from '../../support/index.js'
import { importedSamples, runImport } from './run-import.js'

test('interleaved rows give each file one chunk, and a process of its own', async () => {
  const rows = Array.from({ length: 3000 }, (_, i) => `b${i % 300},d/b${i % 300}.ftdc,${i}\n`)
  const { out } = await runImport(`benchmark,file,n\n${rows.join('')}`)
  expect(readdirSync(join(out, 'd'))).toHaveLength(300)
  const chunks = [...(await chunksOf(join(out, 'd/b0.ftdc'))), ...(await chunksOf(join(out, 'd/b299.ftdc')))]
  expect(chunks.map(({ metadata, metrics }) => [metadata.name, ...metrics[0].values])).toEqual(
    [0, 299].map((file) => [`b${file}`, ...Array.from({ length: 10 }, (_, i) => file + 300 * i)]),
  )
  expect(chunks[0].metadata.perfrec.process).not.toBe(chunks[1].metadata.perfrec.process)
})

test.each([[['src/a.js', 'src/b.js']], [['a.ftdc', '../b.js']], [['../a.ftdc', 'b.js']]])(
  'rows whose files are %j are no exported run',
  async (files) => {
    expect(
      await importedSamples(`benchmark,file,ms\n${files.map((file) => `parse,${file},1\n`).join('')}`),
    ).toEqual(files.map((file) => ({ benchmark: 'parse', file, ms: 1 })))
  },
)

test('rows of several schemas keep their order', async () => {
  const rows = Array.from(
    { length: 30 },
    (_, i) => [{ a: i }, { a: i, b: 0.5 }, { b: i + 0.5, s: 'x' }][i % 3],
  )
  expect(await importedSamples(rows.map((row) => JSON.stringify(row)).join('\n'))).toEqual(rows)
})

test('bytes that pass through the temporary file come back in order', () => {
  const spool = new Spool(10)
  const stores = [spool.storeFor('even'), spool.storeFor('odd')]
  for (let i = 0; i < 50; i++) stores[i % 2].write(Uint8Array.of(i))
  expect([...Buffer.concat([...spool.read('odd')])]).toEqual(Array.from({ length: 25 }, (_, i) => 2 * i + 1))
  spool.close()
})

test.each([
  ['a long string', () => `{"a":1}\n{"s":"${'x'.repeat(1e7)}"}`, /line 2: .*limit is 10000000/],
  ['a long line', () => `a,${'x'.repeat(2 ** 25)}`, /limit of 33554432 characters/],
  ['deep objects', () => `${'{"a":'.repeat(20_000)}1${'}'.repeat(20_000)}`, /line 1 .*limit of 1000 levels/],
  ['deep arrays', () => `{"a":${'['.repeat(20_000)}`, /limit of 1000 levels/],
  ['many columns', () => `${'c,'.repeat(500_000)}c\n1`, /line 1 .*limit of 500000 columns/],
  [
    'a long key over many values',
    () => `{"${'k'.repeat(1e6)}":[${'1,'.repeat(99)}1]}`,
    /limit of 33554432 characters/,
  ],
  ['a NUL in a key', () => '{"a\\u0000":1}', /line 1: .*NUL/],
])('%s is refused by name, and nothing is left', async (_, content, message) => {
  const error = await runImport(content()).catch((error) => error)
  expect(error.message).toMatch(message)
  expect(error.message).toContain('in.txt: ')
})

test('an FTDC document past the limit names it, whatever its id is', async () => {
  const document = Buffer.from(serialize({ _id: 1, type: 0, doc: { text: 'a long one' } }))
  document.writeInt32LE(2 ** 25 + 1)
  await expect(chunksOf(document)).rejects.toThrow('past the limit of 33554432')
})

test.each([
  ['a bad cell', 'c,c.ftdc,9223372036854775808', /beyond an int64/],
  ['a folder in the way', 'c,folder.ftdc,1', /is a folder/],
  ['a file in the way', 'c,a.ftdc/c.ftdc,1', /cannot write/],
  ['a file that is also a folder', 'c,new/b.ftdc/c.ftdc,1', /is a folder/],
  ['a name that is too long', `c,${'c'.repeat(300)}.ftdc,1`, /cannot write/],
])('after %s, the folder is as it was', async (_, row, message) => {
  const out = writeFiles(tempDir(), { 'a.ftdc': 'old', 'folder.ftdc/x': '' })
  const content = `benchmark,file,n\na,a.ftdc,1\nb,new/b.ftdc,1\n${row}\n`
  await expect(runImport(content, { out, overwrite: true })).rejects.toThrow(message)
  expect(readdirSync(out).sort()).toEqual(['a.ftdc', 'folder.ftdc'])
  expect(readFileSync(join(out, 'a.ftdc'), 'utf8')).toBe('old')
})

test('--overwrite goes through a link, and removes the older parts of what it replaces', async () => {
  const folder = writeFiles(tempDir(), {
    'a.ftdc': 'old',
    'a.part-000001.ftdc': '',
    'b.part-000001.ftdc': '',
  })
  symlinkSync('a.ftdc', join(folder, 'link.ftdc'))
  await runImport('n\n1\n', { out: join(folder, 'link.ftdc'), overwrite: true })
  expect(await samplesOf(join(folder, 'a.ftdc'))).toEqual([{ n: 1 }])
  expect(readdirSync(folder).sort()).toEqual(['a.ftdc', 'b.part-000001.ftdc', 'link.ftdc'])
})

test('a file that is being recorded is not replaced', async () => {
  const out = join(tempDir(), 'a.ftdc')
  const writer = createFileWriter(out)
  const { ino } = statSync(out)
  await expect(runImport('n\n1\n', { out, overwrite: true })).rejects.toThrow('another writer has it open')
  expect(statSync(out).ino).toBe(ino)
  writer.close()
})
