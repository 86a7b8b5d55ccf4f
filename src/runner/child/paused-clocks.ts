import { performance } from 'node:perf_hooks'
import { replaceClocks } from './clocks.js'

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
    replaceClocks(() => realNow() - pausedMs[0])
  }

  during(wait: () => void): void {
    const start = this.realNow()
    wait()
    this.pausedMs[0] += this.realNow() - start
  }
}
