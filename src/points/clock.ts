import { performance } from 'node:perf_hooks'

/** The source of time. Tests pass one of their own. */
export interface Clock {
  /** Monotonic milliseconds, with fractions. Durations come from here. */
  now(): number
  /** Milliseconds since 1970. Timestamps come from here. */
  wall(): number
}

export const systemClock: Clock = {
  now: () => performance.now(),
  wall: () => Date.now(),
}

const origins: WeakMap<Clock, number> = new WeakMap([[systemClock, performance.timeOrigin]])

/** The wall time at which `clock.now()` was zero. It puts monotonic readings on one axis across threads. */
export function originOf(clock: Clock): number {
  const origin = origins.get(clock) ?? clock.wall() - clock.now()
  origins.set(clock, origin)
  return origin
}
