// MongoDB's Go library gives each chunk the last document of type 0 before it, whatever that holds.
import { copyFileSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { deserialize } from 'bson'
import { expect, test } from 'vitest'
import * as perfrec from '../../src/index.js'
import { createPhaseHandler, createProfiler } from '../../src/observe.js'
import { fakeClock, fixture, tempDir } from '../support/index.js'
import { splitDocuments } from '../support/plain-ftdc.js'

const { createFileWriter, createHistogramRecorder, createRawRecorder } = perfrec
const OPTIONS = { name: 'checkout', metadata: { build: 42 } }

function expectMetadata(bytes, leastChunks) {
  let last
  const seen = []
  for (const { type, doc } of splitDocuments(bytes).map((document) => deserialize(document))) {
    if (type === 0) last = doc
    else seen.push(last)
  }
  expect(seen.length).toBeGreaterThanOrEqual(leastChunks)
  for (const metadata of seen)
    expect(metadata).toMatchObject({ name: 'checkout', build: 42, perfrec: { formatVersion: 1 } })
}

/** Two tests with phases, and a chunk every 10 iterations. */
function work(writer, create = createHistogramRecorder) {
  const clock = fakeClock()
  const recorder = create(writer, { clock })
  const profiler = createProfiler({ clock, handler: createPhaseHandler(recorder) })
  for (let i = 1; i <= 40; i++) {
    recorder.measure(() => {
      using _ = profiler.enter('query')
      clock.advance(400)
    })
    if (i % 10 === 0) writer.flush()
    if (i % 20 === 0) recorder.endTest()
  }
  writer.close()
}

test.each([
  ['raw', createRawRecorder],
  ['histogram', createHistogramRecorder],
  ['single histogram', perfrec.createSingleHistogramRecorder],
  ['grouped histogram', (writer, options) => perfrec.createGroupedHistogramRecorder(writer, 1000, options)],
  [
    'sampled',
    (writer, options) => createHistogramRecorder(perfrec.createSamplingCollector(writer, 3), options),
  ],
])('every chunk of a %s recording follows the metadata', (_, create) => {
  const writer = perfrec.createMemoryWriter(OPTIONS)
  work(writer, create)
  expectMetadata(writer.bytes(), 2)
})

test.each([1, 1500, 4000])('so does every chunk of parts of %d bytes', (fileBytes) => {
  const folder = tempDir()
  work(createFileWriter(join(folder, 'x.ftdc'), { ...OPTIONS, rotate: { fileBytes } }))
  const parts = readdirSync(folder).map((name) => readFileSync(join(folder, name)))
  expect(parts.length).toBeGreaterThan(1)
  for (const part of parts) expectMetadata(part, 0)
  expectMetadata(Buffer.concat(parts), 4)
})

test('so do the chunks that are appended to a file of the first release', async () => {
  const path = join(tempDir(), 'x.ftdc')
  const old = readFileSync(fixture('format-1/run/histograms.ftdc'))
  copyFileSync(fixture('format-1/run/histograms.ftdc'), path)
  work(createFileWriter(path, { ...OPTIONS, ifExists: 'append' }))
  expectMetadata(readFileSync(path).subarray(old.length), 4)
  expect((await perfrec.summarize(path)).benchmarks.map(({ iterations }) => iterations).sort()).toEqual([
    100, 40,
  ])
})

test('so does the interim chunk that an append takes in after a crash', async () => {
  const [live, crashed] = [join(tempDir(), 'x.ftdc'), join(tempDir(), 'x.ftdc')]
  using writer = createFileWriter(live, OPTIONS)
  createRawRecorder(writer).endIteration(1)
  writer.saveOpenChunk()
  for (const suffix of ['', '.interim']) copyFileSync(live + suffix, crashed + suffix)
  createFileWriter(crashed, { name: 'checkout', ifExists: 'append' }).close()
  expectMetadata(readFileSync(crashed), 1)
  expect((await perfrec.summarize(crashed)).benchmarks).toMatchObject([
    { name: 'checkout', iterations: 1, incomplete: true },
  ])
})
