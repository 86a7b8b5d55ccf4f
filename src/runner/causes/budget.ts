// How long profiled processes make calls. Start-up, hooks and all else that a script does take what they take.

/** For one benchmark: a pair's warm-up, and its turns on all sides together. */
const PAIR_MS = { warmUp: 700, usual: 1000, short: 400 }

/** Each further benchmark in the same processes adds this share. */
const FURTHER = 0.3

/** A short pair still has time for so many calls. */
const FEWEST_CALLS = 12

export interface PairTimes {
  warmUpMs: number
  /** For all sides together. */
  turnsMs: number
}

/** `short` is for a change so large that few samples show it. With `all`, a script runs to its end. */
export type Length = 'short' | 'usual' | 'all'

/** The times of one pair that profiles `count` benchmarks, whose slowest call takes `callMs`. */
export function pairTimes(length: Length, count: number, callMs: number): PairTimes {
  const scale = 1 + FURTHER * (count - 1)
  const usualMs = scale * PAIR_MS.usual
  const shortMs = Math.min(usualMs, Math.max(scale * PAIR_MS.short, FEWEST_CALLS * callMs))
  return {
    warmUpMs: scale * PAIR_MS.warmUp,
    turnsMs: { short: shortMs, usual: usualMs, all: Infinity }[length],
  }
}

/** Whether a pair whose calls took `timedMs` leaves time for a second. Slow calls and stated counts can use it up. */
export function leavesRoom(timedMs: number, count: number): boolean {
  return timedMs < 3 * pairTimes('usual', count, 0).turnsMs
}
