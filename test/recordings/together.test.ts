// Processes that made one test together, and those that only overlap.
import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { Gate } from '../../src/analysis/verdicts/gate.js'
import { storeNote } from '../../src/harnesses/findings-file.js'
import { compare, createFileWriter, createRawRecorder, summarize } from '../../src/index.js'
import { loadHistory } from '../../src/recordings/history.js'
import { BUILT, EPOCH, range, tempDir, writeFiles } from '../support/index.js'

let lastPid = 100

/** A process that starts at `start` ms and makes 20 iterations. A `replayed` one takes no real time for them. */
function work(folder, { start = 0, ms = 50, replayed = false, own = {} } = {}) {
  let time = start + 10
  const clock = { now: () => time, wall: () => EPOCH + time }
  const now = vi.spyOn(Date, 'now').mockImplementation(() => (replayed ? EPOCH + start + 20 : clock.wall()))
  const process = `${++lastPid}-${((EPOCH + start) * 1000).toString(36)}`
  const metadata = { perfrec: { process, host: 'here', parent: undefined, ...own } }
  const file = createFileWriter(join(folder, `${lastPid}.ftdc`), { name: 'api', metadata })
  const recorder = createRawRecorder(file, { clock })
  for (const _ of range(20)) {
    recorder.beginIteration()
    time += ms
    recorder.endIteration()
  }
  recorder.endTest()
  file.close()
  now.mockRestore()
}

function cluster(workers, options = {}, folder = tempDir()) {
  for (const _ of range(workers)) work(folder, { own: { parent: 1 }, ...options })
  return folder
}

const RELEASED = { host: undefined }
const [SUMMED, APART] = [['processes-summed'], ['processes-overlap']]

test.each([
  ['forked workers', () => ({ own: { parent: 1 } }), 1, []],
  ['forked workers on made-up clocks', () => ({ replayed: true, own: { parent: 1 } }), 1, []],
  ['a primary and its workers', (i) => ({ own: i > 0 ? { parent: lastPid - i + 1 } : {} }), 1, []],
  ['the processes of one round', (i) => ({ folder: `${i}`, own: { launch: 'a' } }), 1, []],
  ['generators that a shell started', (i) => ({ folder: `${i}` }), 1, SUMMED],
  ['released files in one folder', () => ({ own: RELEASED }), 1, SUMMED],
  ['released files in several folders', (i) => ({ folder: `${i}`, own: RELEASED }), 3, APART],
  ['jobs on other machines', (i) => ({ own: { host: `${i}`, parent: 1 } }), 3, APART],
  ['the same, given one id as advised', (i) => ({ own: { host: `${i}`, process: 'test-1' } }), 1, []],
  ['repeats that overlap a little', (i) => ({ start: 700 * i }), 3, APART],
  ['forks that ran one after another', (i) => ({ start: 1000 * i, own: { parent: 1 } }), 3, []],
  ['rounds that ran at once', (i) => ({ own: { launch: `${i}` } }), 3, []],
  ['replays', (i) => ({ start: i, replayed: true }), 3, []],
  ["a harness's tasks", () => ({ own: { task: true } }), 3, []],
  ['processes that were given ids', (i) => ({ own: { process: `import ${i}` } }), 3, []],
])('%s', async (_, optionsOf, processes, codes) => {
  const root = tempDir()
  for (const i of range(3)) {
    const { folder = '', ...options } = optionsOf(i)
    work(join(root, folder), options)
  }
  const { benchmarks, findings } = await summarize(root, { onWarning() {} })
  expect(benchmarks).toMatchObject([
    { processes, throughput: { iterations: expect.closeTo(60 / processes) } },
  ])
  expect(findings.map(({ code }) => code)).toEqual(codes)
})

test('the rounds of a released run stay apart, each with its workers summed', async () => {
  const root = tempDir()
  for (const round of ['a', 'b']) cluster(2, { own: RELEASED }, join(root, round))
  storeNote(root, { kind: 'run', budgetMs: 1 })
  expect(await summarize(root, { onWarning() {} })).toMatchObject({
    benchmarks: [{ processes: 2, throughput: { iterations: 40 } }],
    findings: [{ code: 'processes-summed' }],
  })
})

test('each run of a cluster is one replicate, also in a history', async () => {
  const runs = [6, 3].map((workers, at) => {
    const folder = tempDir()
    for (const i of range(2)) cluster(workers, { start: 2000 * (2 * at + i) }, folder)
    return folder
  })
  expect((await summarize(runs[0])).benchmarks[0].processes).toBe(2)
  const history = await loadHistory(runs, new Gate({ metric: 'throughput' }), 'given', {})
  expect(history.benchmarks[0].values).toEqual([120, 60])
})

test.each([
  [3, 50, 'slower', 2],
  [4, 50, 'slower', 1.5],
  [12, 50, 'faster', 0.5],
  // The machine's speed could explain these.
  [6, 100, 'inconclusive', 2],
  [3, 30, 'inconclusive', 1.2],
  [6, 50, 'inconclusive', 1],
])('one run of 6 workers against one of %d, at %d ms, is %s', async (workers, ms, verdict, ratio) => {
  const { benchmarks } = await compare(cluster(6), cluster(workers, { ms }), { metric: 'throughput=10' })
  expect(benchmarks).toMatchObject([
    { verdict, ratio: expect.closeTo(ratio), base: { processes: 1, value: 120 } },
  ])
})

test('the workers of a real cluster name their primary', async () => {
  const cwd = writeFiles(tempDir(), {
    'load.mjs': `import cluster from 'node:cluster'
      import { createFileWriter, createRawRecorder } from '${BUILT}'
      const told = (from) => new Promise((resolve) => from.once('message', resolve))
      if (cluster.isPrimary) {
        const workers = [cluster.fork(), cluster.fork()]
        await Promise.all(workers.map(told))
        setTimeout(() => workers.forEach((worker) => worker.send('end')), 200)
      } else {
        const file = createFileWriter('out/' + process.pid + '.ftdc', { name: 'api' })
        const recorder = createRawRecorder(file)
        await recorder.measure(() => (process.send('begun'), told(process)))
        recorder.endTest()
        file.close()
        process.disconnect()
      }`,
  })
  expect(spawnSync(process.execPath, ['load.mjs'], { cwd }).status).toBe(0)
  expect(await summarize(join(cwd, 'out'))).toMatchObject({
    benchmarks: [{ processes: 1, iterations: 2 }],
    findings: [],
  })
})
