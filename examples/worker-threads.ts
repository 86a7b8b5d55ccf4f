// Four worker threads hash blocks, and record into one file.
import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { isMainThread, threadId, Worker, workerData } from 'node:worker_threads'
import {
  attachRecorder,
  createFileWriter,
  createGroupedHistogramRecorder,
  createSynchronizedRecorder,
  type RecorderHandle,
} from 'perfrec'

const THREADS = 4

if (isMainThread) {
  const file = createFileWriter(`${process.env.PERFREC_OUT ?? 'runs/examples'}/hash.ftdc`)
  const recorder = createSynchronizedRecorder(createGroupedHistogramRecorder(file, 100))
  recorder.setWorkers(THREADS)
  const workers = Array.from(
    { length: THREADS },
    () => new Worker(new URL(import.meta.url), { workerData: recorder.share() }),
  )
  await Promise.all(workers.map((worker) => once(worker, 'exit')))
  recorder.endTest()
  file.close()
} else {
  const recorder = attachRecorder(workerData as RecorderHandle)
  const block = Buffer.alloc(4096)
  recorder.setId(threadId)
  for (let i = 0; i < 5000; i++) {
    recorder.beginIteration()
    createHash('sha256').update(block).digest()
    recorder.incOperations(1)
    recorder.incSize(block.length)
    recorder.endIteration()
  }
  recorder.endTest()
}
