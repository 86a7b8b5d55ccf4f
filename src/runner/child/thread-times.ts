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

/**
 * The part of `timedMs` that a thread certainly lost, where it waited for a core for `waitedMs` of `elapsedMs`. The
 * wait may have fallen between the timed parts, so only what cannot have is counted.
 */
export function lostWithin(timedMs: number, elapsedMs: number, waitedMs: number): number {
  const lostMs = Math.max(0, waitedMs - (elapsedMs - timedMs))
  return lostMs < timedMs ? lostMs : 0
}
