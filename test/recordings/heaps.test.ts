// What a comparison makes of the memory in health series.
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { SawTooth } from '../../src/analysis/summary/memory-log.js'
import { Custom, compare, createFileWriter, summarize } from '../../src/index.js'
import { EPOCH, range, record, seeded, tempDir } from '../support/index.js'

const MB = 1e6

/** A side whose processes hold `live(seconds)` megabytes, under garbage that is collected at `tooth` megabytes. */
function recordSide({
  live = () => 50,
  native = () => 0,
  tooth = 16,
  fill = 0.7,
  seconds = 10,
  iterations = 100,
  processes = 5,
  names = ['api'],
  seed = 1,
}) {
  const folder = tempDir()
  const { uniform } = seeded(seed)
  for (const process of range(processes).map(String)) {
    const metadata = { perfrec: { process } }
    const file = createFileWriter(join(folder, 'health.ftdc'), { ifExists: 'append', metadata })
    const period = fill * (0.7 + 0.6 * uniform())
    for (const at of range(10 * seconds).map((i) => i / 10)) {
      const heapTotal = live(at) + tooth
      const memory = {
        rss: 40 + heapTotal + native(at),
        heapUsed: live(at) - 1 + tooth * ((at / period) % 1),
        heapTotal,
        external: 1,
      }
      const fields = Object.entries(memory).map(([key, value]) => [`memory.${key}`, Math.round(value * MB)])
      file.add(new Custom({ ts: new Date(EPOCH + 1000 * at), ...Object.fromEntries(fields) }))
    }
    file.close()
    for (const name of names)
      record(join(folder, `${name}-${process}.ftdc`), Array(iterations).fill(2), { name, process })
  }
  return folder
}

async function findingsOf(base, head, both = {}) {
  const { findings } = await compare(
    recordSide({ ...both, ...base }),
    recordSide({ seed: 2, ...both, ...head }),
  )
  return findings
}

const LEAK = { live: (at) => 50 + 3 * at }

test('a live heap that grew is named, with both figures', async () => {
  expect(await findingsOf({}, { live: () => 150 }, { tooth: 0 })).toMatchObject([
    {
      code: 'heap-grew',
      benchmark: 'api',
      message: expect.stringMatching(/^api: .*live heap grew from 50.0 MB to 150 MB/),
    },
  ])
})

test.each([
  ['a leak', LEAK, {}, 'api', /live heap/],
  ['a leak in one process a side', { live: (at) => 50 + 10 * at }, { processes: 1 }, 'api', /live heap/],
  ['a native leak', { native: (at) => 10 * at }, {}, 'api', /resident memory/],
  ['a leak under two benchmarks', LEAK, { names: ['a', 'b'] }, null, /^health: .*"a", "b"/],
])('%s is warned of', async (_, head, both, benchmark, words) => {
  expect(await findingsOf({}, head, both)).toMatchObject([
    { benchmark, message: expect.stringMatching(words) },
  ])
})

test('a process that recorded no benchmark goes by the name of its series', async () => {
  const sides = [{}, LEAK].map((options) => recordSide({ ...options, names: [] }))
  for (const folder of sides) record(join(folder, 'api.ftdc'), [1])
  expect((await compare(...sides)).warnings).toEqual([expect.stringMatching(/^health: its live heap grew/)])
})

test.each([
  ['a larger young generation', {}, { tooth: 128 }, {}],
  ['a full collection that comes later', { fill: 6 }, { fill: 15 }, { tooth: 100 }],
  ['a longer run', {}, { seconds: 30 }, LEAK],
  ['more iterations in the same time', LEAK, { live: (at) => 50 + 9 * at, iterations: 300 }, {}],
  ['a shorter run', { seconds: 30 }, {}, { live: (at) => (at < 12 ? 100 : 50) }],
  ['a smaller heap', LEAK, {}, {}],
])('%s is not', async (_, base, head, both) => {
  expect((await findingsOf(base, head, both)).filter(({ code }) => code !== 'ungated-change')).toEqual([])
})

test('the highest resident memory is the peakMemory of the benchmark', async () => {
  const [base, head] = [50, 156].map((live) => recordSide({ live: () => live }))
  expect((await summarize(base)).benchmarks[0].peakMemory).toBe(106 * MB)
  expect((await compare(base, head, { metric: 'peakMemory' })).benchmarks).toMatchObject([
    { verdict: 'slower', ratio: expect.closeTo(2) },
  ])
})

test('the floor of a long series is that of its last third', () => {
  const figure = new SawTooth()
  for (const i of range(90_000)) figure.add(i, i + (i % 7) * 1000)
  expect(figure.floorAt(Infinity).bytes / 60_000).toBeCloseTo(1, 1)
  expect(figure.floorAt(45_000).bytes / 30_000).toBeCloseTo(1, 1)
})
