import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import {
  appendFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { join } from 'node:path'
import { serialize } from 'bson'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import {
  createFileWriter,
  createGroupedHistogramRecorder,
  createRawRecorder,
  summarize,
} from '../../src/index.js'
import {
  BUILT,
  chunksOf,
  fakeClock,
  perfrec,
  range,
  record,
  samplesOf,
  seeded,
  tempDir,
  writeFiles,
} from '../support/index.js'
import { splitDocuments, uint32, wrapChunk } from '../support/plain-ftdc.js'

const quiet = { onWarning() {} }
const only = async (path) => (await summarize(path, quiet)).benchmarks[0]
const argsFor = (path, body) => [
  '--input-type=module',
  '-e',
  `import * as p from '${BUILT}'; const file = p.createFileWriter(${JSON.stringify(path)}); ${body}`,
]

function start(path, body) {
  const child = spawn(process.execPath, argsFor(path, body))
  onTestFinished(() => child.kill('SIGKILL'))
  const kill = () => child.kill('SIGKILL') && once(child, 'close')
  const rows = async () => (existsSync(path) ? samplesOf(path, quiet).catch(() => []) : [])
  return {
    kill,
    hasRows: (count) => vi.waitUntil(async () => (await rows()).length >= count, { timeout: 30_000 }),
  }
}

describe('kill -9', () => {
  test.each([
    ['idle', 'for (let i = 0; i < 20; i++) recorder.endIteration(1); setInterval(() => {}, 1000)'],
    [
      'in a loop that never yields',
      'for (;;) { Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10); recorder.endIteration(1) }',
    ],
  ])(
    '%s: the open chunk is read while it is written, outlives the kill, and is kept by an append',
    async (_, body) => {
      const folder = tempDir()
      const path = join(folder, 'x.ftdc')
      const writer = start(path, `const recorder = p.createRawRecorder(file); ${body}`)
      await writer.hasRows(20)
      expect(() => createFileWriter(path)).toThrow(/another writer has it open/)
      await writer.kill()
      const before = await only(folder)
      expect([before.iterations >= 20, before.incomplete, (await chunksOf(path)).length]).toEqual([
        true,
        true,
        1,
      ])

      const file = createFileWriter(path, { ifExists: 'append' })
      createRawRecorder(file).endIteration(1)
      file.close()
      expect([(await only(path)).iterations, readdirSync(folder)]).toEqual([
        before.iterations + 1,
        ['x.ftdc'],
      ])
    },
  )

  test('an interim file that was already stored, or is of another recording, is not read', async () => {
    const path = join(tempDir(), 'x.ftdc')
    const file = createFileWriter(path)
    file.add({ x: 1 })
    file.saveOpenChunk()
    const interim = readFileSync(`${path}.interim`)
    file.close()
    writeFileSync(`${path}.interim`, interim)
    expect(await samplesOf(path)).toEqual([{ x: 1 }])
    createFileWriter(path, { ifExists: 'append' }).close()
    expect(await samplesOf(path)).toEqual([{ x: 1 }])
    createFileWriter(path, { metadata: { padding: 'longer than before' } }).close()
    writeFileSync(`${path}.interim`, interim)
    expect(await samplesOf(path)).toEqual([])
  })
})

test.each([
  ['a normal exit', 'recorder.endTest()', 0, false],
  ['a normal exit without endTest', '', 0, true],
  ['process.exit()', 'process.exit(3)', 3, true],
  ['an uncaught exception', 'throw new Error("crash")', 1, true],
  [
    "the program's own exit handler",
    'process.on("exit", () => { recorder.endTest(); file.close() })',
    0,
    false,
  ],
])('after %s, a forgotten close loses nothing', async (_, ending, status, incomplete) => {
  const folder = tempDir()
  const body = `const recorder = p.createSingleHistogramRecorder(p.createSamplingCollector(file, 10))
    for (let i = 1; i <= 99; i++) recorder.endIteration(BigInt(i))
    console.log(process.listenerCount('SIGINT') + process.listenerCount('SIGTERM')); ${ending}`
  expect(
    spawnSync(process.execPath, argsFor(join(folder, 'x.ftdc'), body), { encoding: 'utf8' }),
  ).toMatchObject({ status, stdout: '0\n' })
  expect([await only(folder), readdirSync(folder)]).toMatchObject([
    { iterations: 99, incomplete, latency: { p50: 50 } },
    ['x.ftdc'],
  ])
})

test('appending works wherever a file was torn', async () => {
  const folder = tempDir()
  const whole = readFileSync(record(join(folder, 'whole.ftdc'), range(300), { name: 'old' }))
  for (let length = 9; length < whole.length; length += 11) {
    const path = join(writeFiles(folder, { 'torn.ftdc': whole.subarray(0, length) }), 'torn.ftdc')
    const file = createFileWriter(path, { name: 'new', ifExists: 'append' })
    const recorder = createRawRecorder(file)
    recorder.endIteration(1)
    recorder.endTest()
    file.close()
    expect((await summarize(path, { strict: true })).benchmarks.at(-1)).toMatchObject({
      name: 'new',
      iterations: 1,
      incomplete: false,
    })
  }
  writeFiles(folder, { 'notes.txt': 'these are my notes, and no recording' })
  expect(() => createFileWriter(join(folder, 'notes.txt'), { ifExists: 'append' })).toThrow(/no FTDC file/)
})

test('a second writer in the same process is refused before it can harm the first', async () => {
  const path = join(tempDir(), 'x.ftdc')
  const file = createFileWriter(path)
  file.add({ x: 1 })
  file.flush()
  expect(() => createFileWriter(path)).toThrow(/another writer/)
  file.close()
  expect(await samplesOf(path)).toEqual([{ x: 1 }])
})

describe.runIf(process.platform === 'linux')('a full disk', () => {
  test('is reported at endTest, and what was written stays readable', async () => {
    const path = join(tempDir(), 'x.ftdc')
    const body = `const recorder = p.createRawRecorder(file)
      for (let i = 0; i < 2e6; i++) recorder.endIteration(Math.random())
      try { recorder.endTest() } catch (error) { console.log(error.errors.length, error.message) }`
    const { stdout } = spawnSync(
      'sh',
      [
        '-c',
        'ulimit -f 200; exec "$@"',
        'sh',
        process.execPath,
        '--max-old-space-size=32',
        ...argsFor(path, body),
      ],
      { encoding: 'utf8' },
    )
    expect(stdout).toMatch(/^1 \d+ problems.*cannot write .*x\.ftdc: EFBIG/)
    const [summary] = (await summarize(path, { strict: true })).benchmarks
    expect([summary.iterations >= 8000, summary.incomplete]).toEqual([true, true])
  })

  test('from the first byte on is reported there too', () => {
    const recorder = createRawRecorder(createFileWriter('/dev/full'))
    recorder.endIteration(1)
    expect(() => recorder.endTest()).toThrow(/ENOSPC/)
  })
})

describe.each([
  ['raw', (file, clock) => createRawRecorder(file, { clock })],
  ['histogram', (file, clock) => createGroupedHistogramRecorder(file, 2000, { clock })],
])('a %s recording that rotates', (_, create) => {
  function soak(rotate) {
    const folder = writeFiles(tempDir(), { 'other.txt': 'not ours' })
    const { uniform } = seeded(1)
    const clock = fakeClock()
    const file = createFileWriter(join(folder, 'x.ftdc'), { rotate })
    const recorder = create(file, clock)
    for (let i = 0; i < 200_000; i++) recorder.measure(() => clock.advance(1 + uniform()))
    recorder.endTest()
    file.close()
    const sizes = readdirSync(folder)
      .filter((name) => name.endsWith('.ftdc'))
      .map((name) => statSync(join(folder, name)).size)
    expect(Math.max(...sizes)).toBeLessThanOrEqual(rotate.fileBytes)
    return { folder, sizes }
  }
  const WHOLE = {
    processes: 1,
    iterations: 200_000,
    incomplete: false,
    latency: { p50: expect.closeTo(1.5e6, -5), max: expect.closeTo(2e6, -4) },
  }

  test('reads as one, by its folder or its name, and shows a part that is missing', async () => {
    const { folder, sizes } = soak({ fileBytes: 100_000 })
    expect(sizes.length).toBeGreaterThan(4)
    for (const path of [folder, join(folder, 'x.ftdc')])
      expect(await only(path)).toMatchObject({ ...WHOLE, trimmed: false })
    rmSync(join(folder, 'x.part-000002.ftdc'))
    expect((await only(folder)).incomplete).toBe(true)
    createFileWriter(join(folder, 'x.ftdc')).close()
    expect(readdirSync(folder)).toEqual(['other.txt', 'x.ftdc'])
  })

  test('stays under its cap, with its totals exact', async () => {
    const { folder, sizes } = soak({ fileBytes: 100_000, totalBytes: 300_000 })
    expect(sizes.reduce((a, b) => a + b)).toBeLessThanOrEqual(300_000)
    expect(await only(folder)).toMatchObject({ ...WHOLE, trimmed: true })
  })
})

test('damage in the middle is named and skipped, or refused with --strict', () => {
  const path = record(
    join(tempDir(), 'x.ftdc'),
    range(30_000).map((i) => 1 + ((i * i) % 1009)),
  )
  const documents = splitDocuments(readFileSync(path))
  documents[3].fill(0, 0, 200)
  writeFileSync(path, '')
  for (const document of documents) appendFileSync(path, document)
  const result = perfrec(['export', path])
  expect([result.stdout.split('\n').length - 2, result.stderr]).toEqual([
    22_000,
    expect.stringContaining(`skipped ${documents[3].length} damaged bytes`),
  ])
  expect(perfrec(['summary', path, '--strict'])).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining('is damaged'),
  })
})

const nested = (depth) => range(depth).reduce((inner) => ({ inner }), { x: 1 })
const nulls = (count) => Buffer.concat([uint32(2 * count + 5), Buffer.alloc(2 * count, '\n\0'), Buffer.of(0)])

test.each([
  [
    'document size',
    () => Buffer.concat([uint32(2 ** 30), wrapChunk(Buffer.alloc(9)).subarray(4)]),
    /past the limit of 33554432/,
  ],
  ['inflated size', () => wrapChunk(Buffer.alloc(9), 2 ** 31), /once inflated is past the limit/],
  ['inflated size, understated', () => wrapChunk(Buffer.alloc(2 ** 27), 100), /does not inflate/],
  ['nesting', () => wrapChunk(serialize(nested(500))), /nests deeper/],
  ['fields', () => wrapChunk(nulls(3e7)), /500000 fields/],
  [
    'metrics times samples',
    () => wrapChunk(Buffer.concat([serialize({ x: 1 }), uint32(1), uint32(2 ** 32 - 1)])),
    /limit of 33554432 deltas/,
  ],
  [
    'histogram size',
    () =>
      `0,1,0,${Buffer.concat([Buffer.from('1c84931400000000', 'hex'), wrapChunk(Buffer.alloc(2 ** 27)).subarray(42, -1)]).toString('base64')}`,
    /past the limit of 4194304/,
  ],
])('input past the limit on %s is refused', async (_, make, message) => {
  await expect(summarize(join(writeFiles(tempDir(), { x: make() }), 'x'))).rejects.toThrow(message)
})

test('a damaged histogram costs the percentiles, and not the file', async () => {
  const path = record(join(tempDir(), 'x.ftdc'), [1, 2], {
    create: (file) => createGroupedHistogramRecorder(file, 1e6),
  })
  writeFileSync(path, readFileSync(path, 'latin1').replaceAll('HISTF', 'LOSTF'), 'latin1')
  expect(await only(path)).toMatchObject({
    iterations: 2,
    incomplete: true,
    latency: { mean: 1.5e6, p50: null },
  })
  await expect(summarize(path, { strict: true })).rejects.toThrow(/x\.ftdc: a histogram cannot be read/)
})
