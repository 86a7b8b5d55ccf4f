// What goes on around a task as it warms up.
import { subscribe } from 'node:diagnostics_channel'
import { performance } from 'node:perf_hooks'
import type { Worker } from 'node:worker_threads'
import { threadTimes } from './thread-times.js'

let workers = 0
let spawned = 0
subscribe('worker_threads', (message) => {
  const { worker } = message as { worker: Worker }
  workers++
  worker.once('exit', () => {
    workers--
    spawned++
  })
})
subscribe('child_process', () => spawned++)

/** Gives a function that tells whether worker threads are alive, or threads or processes have run since now. */
export function watchThreads(): () => boolean {
  const before = spawned
  return () => workers > 0 || spawned > before
}

let assumedOwnMs = 0

/**
 * The CPU time of all other threads so far. Where the system does not tell this thread's own, it is taken to
 * have been running for the `busyMs` since the last call.
 */
export function backgroundMs(busyMs = 0): number {
  // In this order: asking for the process's time brings the thread's own up to date.
  const { user, system } = process.cpuUsage()
  assumedOwnMs += busyMs
  return (user + system) / 1000 - (threadTimes()?.running ?? assumedOwnMs)
}

const UNSORTED: Float64Array = Float64Array.from({ length: 1024 }, (_, i) => Math.sin(i))
const sorted: Float64Array = new Float64Array(UNSORTED.length)

/** Times a piece of work that needs no compiling and leaves no garbage. */
export function referenceMs(): number {
  let fastest = Infinity
  for (let i = 0; i < 8; i++) {
    sorted.set(UNSORTED)
    const start = performance.now()
    sorted.sort()
    fastest = Math.min(fastest, performance.now() - start)
  }
  return fastest
}
