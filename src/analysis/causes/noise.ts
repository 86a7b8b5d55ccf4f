// Whether the time of some frames differs between the sides by more than chance.
import { mean, sum, variance } from '../../statistics/descriptive.js'
import { studentCritical } from '../../statistics/student.js'
import type { Slice } from './format.js'
import type { Frame } from './frames.js'

/** By how much the same code differs between two processes: it is compiled and laid out a little differently. */
const PROCESS_LUCK = 0.03

/** With few slices Student's t would confirm nothing, although each of them then has many samples. */
const MOST_ERRORS = 8

/** Fewer slices show nothing of how the machine's speed changed, so it is taken to have done so by this much. */
const FEW = { slices: 3, spread: 0.2, errors: 4 }

export interface Difference {
  /** Nanoseconds a call: the head's less the base's. */
  change: number
  /** Its standard error. */
  error: number
  /** How many standard errors it has in the pair of processes where it has the fewest. */
  inEachPair: number
}

export class Noise {
  /** The numbers of the slices of each pair of processes. */
  private readonly pairs: number[][]
  private readonly slices: number
  /** The nanoseconds a call that one sample stands for, on each side. */
  private readonly grain: Record<Frame['side'], number>

  /** Set where the profiles give only shares: the nanoseconds of a call on both sides together. */
  private readonly whole: number | undefined

  constructor(slices: Slice[], grain: Record<Frame['side'], number>, whole?: number) {
    this.whole = whole
    this.slices = slices.length
    this.grain = grain
    this.pairs = [...new Set(slices.map(({ pair }) => pair))].map((pair) =>
      slices.flatMap((slice, i) => (slice.pair === pair ? [i] : [])),
    )
  }

  /** The error is the largest that the samples' number, the slices or the pairs show, and the processes' luck. */
  differenceOf(frames: Frame[]): Difference {
    const { slices, pairs, grain } = this
    const changes: number[] = new Array(slices).fill(0)
    const level = { base: 0, head: 0 }
    for (const { self = [], side } of frames) {
      for (const [i, time] of self.entries()) {
        changes[i] += side === 'head' ? time : -time
        level[side] += time / slices
      }
    }
    const inPairs = pairs.map((own) => own.map((i) => changes[i]))
    // A share of a known whole is the more certain the less it leaves.
    const rest = this.whole === undefined ? 1 : Math.max(0, 1 - (level.base + level.head) / this.whole)
    const counting = rest * (level.base * grain.base + level.head * grain.head)
    const sampling = Math.max(
      counting,
      variance(changes) / slices,
      variance(inPairs.map(mean)) / pairs.length,
    )
    const spread = slices < FEW.slices ? FEW.spread : PROCESS_LUCK
    const luck = rest * (spread * Math.min(level.base, level.head)) ** 2
    const change = sum(changes) / slices
    const errorsIn = (own: number[]): number =>
      (Math.sign(change) * mean(own)) /
      Math.sqrt(Math.max(counting * pairs.length, variance(own) / own.length) + luck)
    return {
      change,
      error: Math.sqrt(sampling + luck / pairs.length),
      inEachPair: Math.min(...inPairs.map(errorsIn)),
    }
  }

  /** How many standard errors a difference needs, for this chance of error. */
  errorsFor(alpha: number): number {
    return this.slices < FEW.slices
      ? FEW.errors
      : Math.min(MOST_ERRORS, studentCritical(alpha, this.slices - 1))
  }
}
