// Puts one function behind the clocks that a script can read.
import { performance } from 'node:perf_hooks'

/** Has `performance.now`, `Date.now` and `process.hrtime` follow `now`, which goes on from `performance.now`. */
export function replaceClocks(now: () => number): void {
  const start = performance.now()
  const [wallOrigin, systemOrigin] = [
    Date.now() - start,
    process.hrtime.bigint() - BigInt(Math.round(start * 1e6)),
  ]
  const [originSeconds, originRest] = [
    Number(systemOrigin / 1_000_000_000n),
    Number(systemOrigin % 1_000_000_000n),
  ]
  const bigint = (): bigint => systemOrigin + BigInt(Math.round(now() * 1e6))
  const hrtime = (since?: number[]): number[] => {
    const ns = originRest + Math.round(now() * 1e6) - (since?.[1] ?? 0)
    const seconds = Math.floor(ns / 1e9)
    return [originSeconds + seconds - (since?.[0] ?? 0), ns - 1e9 * seconds]
  }
  performance.now = now
  // From the monotonic clock, since two roundings could take it back by a millisecond.
  Date.now = () => Math.floor(wallOrigin + now())
  Object.assign(process, { hrtime: Object.assign(hrtime, { bigint }) })
}

/** Has `new Date()` follow `Date.now`. A proxy would slow every use of the class down. */
export function replaceDateClock(): void {
  const Real = Date
  function Own(...args: unknown[]): Date | string {
    if (new.target === undefined) return new Real(Real.now()).toString()
    const given = (args.length === 0 ? [Real.now()] : args) as [number]
    return new.target === Own ? new Real(...given) : Reflect.construct(Real, given, new.target)
  }
  Object.defineProperties(Own, Object.getOwnPropertyDescriptors(Real))
  Object.assign(Real.prototype, { constructor: Own })
  Object.assign(globalThis, { Date: Own })
}
