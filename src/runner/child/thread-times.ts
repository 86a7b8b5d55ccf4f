import { openSync, readSync } from 'node:fs'

const buffer: Buffer = Buffer.alloc(4096)

/** By name, this thread's open files in /proc. Null where the system has none. */
const descriptors: Map<string, number | null> = new Map()

/** The clocks that are compared are read a moment apart, so a gap of fewer milliseconds means nothing. */
const SLACK_MS = 0.1

/** The milliseconds that this thread has run, and has waited for a core while ready. Only Linux tells. */
export function threadTimes(): { running: number; waiting: number } | undefined {
  const [running, waiting] = readOwn('schedstat')?.split(' ') ?? []
  return running === undefined
    ? undefined
    : { running: Number(running) / 1e6, waiting: Number(waiting) / 1e6 }
}

/**
 * Gives a function that tells for how many milliseconds this thread has been kept from running since now. If it has
 * never slept, that is all the time in which it did not run, and so includes what the host of a virtual machine took.
 */
export function followDelay(): () => number {
  const sleeps = countSleeps()
  const before = readClocks()
  return () => {
    const after = readClocks()
    if (before === undefined || after === undefined) return 0
    const [waitedMs, absentMs] = [after.waiting - before.waiting, after.absent - before.absent]
    return absentMs > waitedMs + SLACK_MS && countSleeps() === sleeps ? absentMs : waitedMs
  }
}

function readClocks(): { waiting: number; absent: number } | undefined {
  // Asking for the process's time brings the thread's own up to date. Fake timers leave the uptime alone.
  process.cpuUsage()
  const uptimeMs = 1000 * process.uptime()
  const times = threadTimes()
  return times && { waiting: times.waiting, absent: uptimeMs - times.running }
}

/** It is not a number where the system does not tell. */
export function countSleeps(): number {
  return Number(/^voluntary_ctxt_switches:\s*(\d+)/m.exec(readOwn('status') ?? '')?.[1])
}

function readOwn(name: string): string | undefined {
  try {
    if (!descriptors.has(name)) descriptors.set(name, openSync(`/proc/thread-self/${name}`, 'r'))
    const descriptor = descriptors.get(name)
    return typeof descriptor !== 'number'
      ? undefined
      : buffer.toString('latin1', 0, readSync(descriptor, buffer, 0, buffer.length, 0))
  } catch {
    descriptors.set(name, null)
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
