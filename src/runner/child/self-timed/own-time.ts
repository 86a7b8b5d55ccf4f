// A clock that stands still while its thread is kept from running, so that two scripts can share a core and each get
// the figures that it would alone.
import { performance } from 'node:perf_hooks'
import { countSleeps, threadTimes } from '../thread-times.js'

/** Between two readings that are fewer milliseconds apart, no other process has had a turn worth counting. */
const GAP_MS = 0.2

/** A reading that took longer than that is tried again, so many times. */
const RETRIES = 5

const realNow: () => number = performance.now.bind(performance)

/** What the system has counted of this thread, and when asking for that began and ended. */
interface Account {
  from: number
  to: number
  running: number
  waiting: number
  sleeps: number
}

/** Gives the clock, which goes on from `performance.now`. Where the system tells nothing, it is that. */
export function ownClock(): () => number {
  if (threadTimes() === undefined) return realNow
  let account = readAccount()
  /** The last reading, and all the time that was lost. In an array, since a variable would box each new value. */
  const state = Float64Array.of(account.to, 0)
  const settle = (): number => {
    const before = account
    account = readAccount()
    const { from, to, running, waiting, sleeps } = account
    // Without a sleep, all the time in which it did not run is lost, also what the host of a virtual machine took.
    const lostMs =
      sleeps === before.sleeps ? to - before.to - (running - before.running) : waiting - before.waiting
    // Asking the system is no part of the script's time either.
    state[1] += Math.max(0, Math.min(lostMs, from - state[0])) + (to - from)
    return to
  }
  return () => {
    const now = realNow()
    state[0] = now - state[0] > GAP_MS ? settle() : now
    return state[0] - state[1]
  }
}

function readAccount(retries: number = RETRIES): Account {
  const from = realNow()
  const sleeps = countSleeps()
  // Asking for the process's time brings the thread's own up to date.
  process.cpuUsage()
  const { running = 0, waiting = 0 } = threadTimes() ?? {}
  const to = realNow()
  // Where it lost the core meanwhile, it is not known whether these figures count that.
  return to - from > GAP_MS && retries > 0 ? readAccount(retries - 1) : { from, to, running, waiting, sleeps }
}
