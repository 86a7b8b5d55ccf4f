// What runtimes.test.ts has Deno and Bun run, in a folder of its own.
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { isMainThread, Worker, workerData } from 'node:worker_threads'
import * as perfrec from '../../dist/src/index.js'
import { attachPassport, createPassport } from '../../dist/src/observe.js'

const { createFileWriter, createRawRecorder } = perfrec

function record(recorder, iterations) {
  for (let i = 1; i <= iterations; i++) recorder.endIteration(BigInt(i))
  recorder.endTest()
}

function recordFile(path, iterations, options, create = createRawRecorder) {
  const file = createFileWriter(path, options)
  record(create(file), iterations)
  file.close()
}

function messageOf(action) {
  try {
    action()
  } catch (error) {
    return error.message
  }
}

async function main() {
  for (const ifExists of ['error', undefined, 'append']) recordFile('again.ftdc', 5, { ifExists })
  recordFile('rotated.ftdc', 20_000, { rotate: { fileBytes: 600 } })
  recordFile('histogram.ftdc', 100, {}, perfrec.createSingleHistogramRecorder)

  const health = createFileWriter('health.ftdc')
  const sampler = perfrec.startHealthSampler(health)
  const refusal = messageOf(() => createFileWriter('health.ftdc'))
  await sleep(15)
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60)
  for (let i = 0; i < 20_000; i++) globalThis.garbage = new Array(500).fill(i)
  await sleep(15)
  sampler.stop()
  health.close()

  const file = createFileWriter('threads.ftdc')
  const recorder = perfrec.createSynchronizedRecorder(createRawRecorder(file))
  const passport = createPassport('new')
  const shared = { recorder: recorder.share(), passport: passport.share() }
  await once(new Worker(new URL(import.meta.url), { workerData: shared }), 'exit')
  recorder.endTest()
  file.close()
  passport.stamp('done')

  const { benchmarks } = await perfrec.summarize('histogram.ftdc')
  const states = passport.stamps().map(({ state }) => state)
  writeFileSync('seen.json', JSON.stringify({ refusal, states, p50: benchmarks[0].latency.p50 }))

  perfrec.createSingleRecorder(createFileWriter('crashed.ftdc')).endIteration(1)
  throw new Error('the planned crash')
}

if (isMainThread) await main()
else {
  attachPassport(workerData.passport).stamp('in the thread')
  record(perfrec.attachRecorder(workerData.recorder), 5000)
}
