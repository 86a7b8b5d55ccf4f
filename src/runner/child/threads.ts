// Lets the benches in a script's worker threads obey the runner too.
import { readlinkSync } from 'node:fs'
import { syncBuiltinESMExports } from 'node:module'
import threads, { type WorkerOptions } from 'node:worker_threads'
import { ASSIGNMENT, type Assignment } from '../protocol.js'
import { receive } from './channel.js'

/** What all threads of a process share. */
export interface Shared {
  assignment: Assignment
  /** How many names have been given, and then the hash of each. */
  names: Int32Array
}

const MOST_NAMES = 2 ** 16

/** Nothing in a thread or a process that the runner has no use for. */
export function receiveAssignment(): Shared | undefined {
  if (!threads.isMainThread) return threads.getEnvironmentData(ASSIGNMENT) as Shared | undefined
  const isAssigned = process.env[ASSIGNMENT] !== undefined
  // The script's own processes inherit --import, and must be left alone.
  delete process.env[ASSIGNMENT]
  if (!isAssigned) return undefined
  return { assignment: receive<Assignment>(), names: new Int32Array(new SharedArrayBuffer(4 * MOST_NAMES)) }
}

/** Hands the assignment to the threads that this one starts, also to those with flags of their own. */
export function shareWithThreads(shared: Shared, preload: string): void {
  threads.setEnvironmentData(ASSIGNMENT, shared)
  threads.Worker = new Proxy(threads.Worker, {
    construct(target, [file, options]: [string, WorkerOptions?], subclass): object {
      const execArgv = options?.execArgv && [...options.execArgv, `--import=${preload}`]
      return Reflect.construct(target, [file, execArgv ? { ...options, execArgv } : options], subclass)
    },
  })
  syncBuiltinESMExports()
}

/** Counts a name, and returns how often any thread has given it by now. */
export function countName(names: Int32Array, name: string): number {
  let hash = 0x811c9dc5 | 0
  for (let i = 0; i < name.length; i++) hash = Math.imul(hash ^ name.charCodeAt(i), 0x01000193)
  const at = Atomics.add(names, 0, 1) + 1
  if (at >= names.length) throw new RangeError(`a script can run at most ${names.length - 1} tasks`)
  Atomics.store(names, at, hash)
  let count = 0
  for (let i = 1; i <= at; i++) if (names[i] === hash) count++
  return count
}

/** The system's id of this thread, where it is not the process's own. Only Linux tells. */
export function systemThreadId(): number | undefined {
  try {
    return threads.isMainThread ? undefined : Number(readlinkSync('/proc/thread-self').split('/').at(-1))
  } catch {
    return undefined
  }
}
