// How long the iterations take that store a chunk or a point.
import {
  createFileWriter,
  createGroupedHistogramRecorder,
  createRawRecorder,
  type Recorder,
  type Writer,
} from 'perfrec'
import { against, printRow, quantile } from './cases.js'
import { DURATIONS, ITERATIONS, SCRATCH } from './workload.js'

/** An iteration that takes this many milliseconds is looked at, to see whether it stored something. */
const SLOW = 0.02

function pauses(name: string, create: (file: Writer) => Recorder): void {
  const file = createFileWriter(`${SCRATCH}/pauses.ftdc`)
  const recorder = create(file)
  const found: number[] = []
  for (let i = 0, stored = file.info.bytes; found.length < 1000; i++) {
    const start = performance.now()
    recorder.beginIteration()
    recorder.incOperations(1)
    recorder.incSize(1024)
    recorder.endIteration(DURATIONS[i % ITERATIONS])
    const elapsed = performance.now() - start
    if (elapsed < SLOW || file.info.bytes === stored) continue
    stored = file.info.bytes
    found.push(elapsed)
  }
  recorder.endTest()
  file.close()
  const [median, high, most] = [0.5, 0.99, 1].map((share) => quantile(found, share))
  printRow(
    name,
    `${high.toFixed(2)} ms`,
    '',
    against(high, 2),
    `median ${median.toFixed(2)} ms, longest ${most.toFixed(1)} ms`,
  )
}

console.log('\nThe 99th percentile of 1,000 flushes')
pauses('raw', (file) => createRawRecorder(file))
pauses('grouped histogram, every 5 ms', (file) => createGroupedHistogramRecorder(file, 5))
