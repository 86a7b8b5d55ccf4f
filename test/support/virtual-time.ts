import { fakeClock } from './index.js'

/** A `Timing` whose time jumps from one alarm to the next. `clock` reads the same time, for a recorder. */
export function virtualTime() {
  const clock = fakeClock()
  const alarms = new Map()
  const timing = {
    now: clock.now,
    alarm: (ring) => {
      const key = {}
      return { set: (at) => void alarms.set(key, { at, ring }), clear: () => void alarms.delete(key) }
    },
  }
  const until = (at) => new Promise((ring) => alarms.set({}, { at, ring }))
  return {
    clock,
    timing,
    until,
    sleep: (ms) => until(clock.time + ms),
    /** Lets time pass until `work` has settled. */
    async run(work) {
      let settled = false
      work.finally(() => (settled = true)).catch(() => {})
      for (;;) {
        await new Promise(setImmediate)
        if (settled) return work
        if (alarms.size === 0) throw new Error('nothing will ever wake the work')
        const [key, { at, ring }] = [...alarms].reduce((a, b) => (b[1].at < a[1].at ? b : a))
        alarms.delete(key)
        clock.time = Math.max(clock.time, at)
        ring()
      }
    },
  }
}
