// What goes on around a task as it warms up.
import type { ChildProcess } from 'node:child_process'
import { subscribe } from 'node:diagnostics_channel'
import { performance } from 'node:perf_hooks'
import type { Worker } from 'node:worker_threads'
import { threadTimes } from './thread-times.js'

const alive = { workers: 0, processes: 0 }
const children: Set<ChildProcess> = new Set()
let spawned = 0

/** Counts the threads and processes that start from now on. Node's thread for module hooks is none of the task's. */
export function followThreads(): void {
  subscribe('worker_threads', (message) => {
    if (Reflect.get(globalThis, Symbol.for('perfrec.compiling'))) return
    alive.workers++
    ;(message as { worker: Worker }).worker.once('exit', () => {
      alive.workers--
      spawned++
    })
  })
  subscribe('child_process', (message) => {
    spawned++
    alive.processes++
    const child = (message as { process: ChildProcess }).process
    children.add(child)
    child.once('exit', () => {
      alive.processes--
      children.delete(child)
    })
  })
}

export function stillAlive(): Readonly<typeof alive> {
  return alive
}

/** The ids of the child processes that run, and have not been told to end. */
export function childIds(): number[] {
  return [...children].flatMap(({ pid, killed }) => (pid === undefined || killed ? [] : pid))
}

/** Gives a function that tells whether threads or processes have run since now. */
export function watchSpawns(): () => boolean {
  const before = spawned
  return () => spawned > before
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
