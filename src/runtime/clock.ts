/** The source of time. Tests pass one of their own. */
export interface Clock {
  /** Monotonic milliseconds, with fractions. Durations come from here. */
  now(): number
  /** Milliseconds since 1970. Timestamps come from here. */
  wall(): number
}

let held: typeof globalThis.performance | undefined

/** Node loads this on first use. It is held here, since the global is a getter that would run at every reading. */
function loadPerformance(): typeof globalThis.performance {
  held = process.getBuiltinModule('node:perf_hooks').performance as typeof globalThis.performance
  return held
}

export const systemClock: Clock = {
  now: () => (held ?? loadPerformance()).now(),
  wall: () => Date.now(),
}

const origins: WeakMap<Clock, number> = new WeakMap()

/** The wall time at which `clock.now()` was zero. It puts monotonic readings on one axis across threads. */
export function originOf(clock: Clock): number {
  if (clock === systemClock) return (held ?? loadPerformance()).timeOrigin
  const origin = origins.get(clock) ?? clock.wall() - clock.now()
  origins.set(clock, origin)
  return origin
}
