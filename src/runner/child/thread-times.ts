import { openSync, readSync } from 'node:fs'

const buffer: Buffer = Buffer.alloc(80)
let descriptor: number | null | undefined

/** The milliseconds that this thread has run, and has waited for a core while ready. Only Linux tells. */
export function threadTimes(): { running: number; waiting: number } | undefined {
  if (descriptor === null) return undefined
  try {
    descriptor ??= openSync('/proc/thread-self/schedstat', 'r')
    const [running, waiting] = buffer
      .toString('latin1', 0, readSync(descriptor, buffer, 0, buffer.length, 0))
      .split(' ')
    return { running: Number(running) / 1e6, waiting: Number(waiting) / 1e6 }
  } catch {
    descriptor = null
    return undefined
  }
}
