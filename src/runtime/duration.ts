import { inspect } from 'node:util'

/** A number of milliseconds, fractions kept, or a bigint of nanoseconds. */
export type Duration = number | bigint

export const NS_PER_MS = 1e6

/** Whole nanoseconds in a number of milliseconds that is not negative. `Math.round` is slower. */
export function toNanoseconds(milliseconds: number): number {
  return Math.floor(milliseconds * NS_PER_MS + 0.5)
}

/** The milliseconds in an interval that a factory was given; it throws unless they are above zero. */
export function intervalMs(interval: Duration, name = 'interval'): number {
  const milliseconds = typeof interval === 'bigint' ? Number(interval) / NS_PER_MS : interval
  if (typeof milliseconds === 'number' && milliseconds > 0) return milliseconds
  throw new RangeError(
    `${name} is ${inspect(interval)}; give milliseconds above 0, or nanoseconds as a bigint`,
  )
}

/** The system's clock for files may lag by this many milliseconds. */
export const FILE_CLOCK_MS = 20
