// Divides the time for profiling some benchmarks between their pairs of processes.

/** Of the time, this much is kept for storing, and this much of each pair's for collecting its profiles. */
const RESERVE_MS = { storing: 300, collecting: 350 }

/** For a pair's warm-up and turns. `short` is for the turns alone. */
const PAIR_MS = { least: 600, usual: 2000, short: 400 }

const WARM_UP_SHARE = 0.4

/** The fewest calls that tell anything: one to warm up, and two on each side. */
const FEWEST_CALLS = 5

export interface PairTimes {
  warmUpMs: number
  /** For both sides together. */
  turnsMs: number
  /** When the turns must be over, however long the warm-up took. */
  latest: number
}

export type Length = 'short' | 'usual' | 'all'

export class ProfilingBudget {
  /** When the last process must have ended. */
  readonly deadline: number
  private readonly callMs: number
  private readonly length: Length
  private readonly scale: number
  private readonly now: () => number
  /** How long the last pair took to come to its task. */
  private startUpMs = 0

  /** A pair gets `scale` times what it would for one benchmark. */
  constructor(allowedMs: number, callMs: number, length: Length, now: () => number, scale = 1) {
    this.scale = scale
    this.deadline = now() + allowedMs - RESERVE_MS.storing
    this.callMs = callMs
    this.length = length
    this.now = now
  }

  /** For one more pair. */
  get hasRoom(): boolean {
    return this.leftMs - this.startUpMs > this.leastMs
  }

  /** It returns what gives a pair its time, once that has started. `wanted` counts it and those after it. */
  beginPair(wanted: number): () => PairTimes {
    const start = this.now()
    return () => {
      const { leftMs, callMs, length, scale } = this
      this.startUpMs = this.now() - start
      const halfMs = (leftMs - this.startUpMs - RESERVE_MS.collecting) / 2
      const ownMs =
        wanted > 1 && halfMs > 1.5 * this.leastMs ? halfMs : Math.max(scale * PAIR_MS.usual, 20 * callMs)
      const ms = length === 'all' ? leftMs : Math.min(leftMs, ownMs)
      const warmUpMs = Math.min(
        WARM_UP_SHARE * Math.min(ms, scale * PAIR_MS.usual),
        ms - (FEWEST_CALLS - 1) * callMs,
      )
      const enoughMs = length === 'short' ? Math.max(scale * PAIR_MS.short, 12 * callMs) : Infinity
      return { warmUpMs, turnsMs: Math.min(ms - warmUpMs, enoughMs), latest: this.now() + leftMs }
    }
  }

  private get leftMs(): number {
    return this.deadline - this.now() - RESERVE_MS.collecting
  }

  private get leastMs(): number {
    return Math.max(PAIR_MS.least, FEWEST_CALLS * this.callMs)
  }
}
