// One core's thread of the speed gauge. While that is active, it times a small piece of work now and then.
import { parentPort, workerData } from 'node:worker_threads'
import { systemThreadId } from './threads.js'

export interface GaugeMemory {
  /** 1 while it is to take samples. */
  active: Int32Array
  /** The number of samples, and the sum of their speeds. */
  sums: Float64Array
}

/** A sample takes about a hundredth of this many milliseconds. */
const PERIOD_MS = 5

const UNSORTED: Float64Array = Float64Array.from({ length: 256 }, (_, i) => Math.sin(i))
const sorted: Float64Array = new Float64Array(UNSORTED.length)
const TEXT: string = JSON.stringify(Array.from({ length: 20 }, (_, i) => [i, 'text', { i }]))

function workMs(): number {
  const start = performance.now()
  sorted.set(UNSORTED)
  sorted.sort()
  JSON.parse(TEXT)
  return performance.now() - start
}

const { active, sums }: GaugeMemory = workerData
for (let i = 0; i < 1000; i++) workMs()
parentPort?.postMessage(systemThreadId())
for (;;) {
  Atomics.wait(active, 0, 0)
  // The first fills the caches.
  sums[1] += 1 / Math.min(workMs(), workMs(), workMs())
  sums[0]++
  Atomics.wait(active, 0, 1, PERIOD_MS)
}
