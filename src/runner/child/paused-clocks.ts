import { performance } from 'node:perf_hooks'

/**
 * Stops the process's clocks while it waits for its turn. Recorders read them, and so does a script that
 * times its own work or loops until a deadline.
 */
export class PausedClocks {
  private readonly realNow: () => number = performance.now.bind(performance)
  /** In an array, since a field would box each new value. */
  private readonly pausedMs: Float64Array = new Float64Array(1)

  constructor() {
    const { realNow, pausedMs } = this
    const [wall, nanoseconds] = [Date.now, process.hrtime.bigint]
    const bigint = (): bigint => nanoseconds() - BigInt(Math.round(pausedMs[0] * 1e6))
    const hrtime = ([seconds, rest]: number[] = [0, 0]): number[] => {
      const ns = bigint() - BigInt(seconds) * 1_000_000_000n - BigInt(rest)
      return [Number(ns / 1_000_000_000n), Number(ns % 1_000_000_000n)]
    }
    const origin = wall() - realNow()
    performance.now = () => realNow() - pausedMs[0]
    // From the monotonic clock, since two roundings could take it back by a millisecond.
    Date.now = () => Math.floor(origin + realNow() - pausedMs[0])
    Object.assign(process, { hrtime: Object.assign(hrtime, { bigint }) })
  }

  during(wait: () => void): void {
    const start = this.realNow()
    wait()
    this.pausedMs[0] += this.realNow() - start
  }
}
