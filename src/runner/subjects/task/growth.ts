// Finds the bytes that a call keeps, from readings of live memory as the number of calls doubles again and again.
// Any table that grows by a factor then grows in each doubling, and a bounded cache stops growing in one of them.
import type { RetentionNote } from '../../../points/notes.js'
import type { Turn, Weight } from '../../protocol.js'

/** Makes so many more calls, and weighs the memory that is then alive. */
export type Weigh = (calls: number) => Promise<Weight & Pick<Turn, 'busyMs'>>

interface Reading {
  calls: number
  bytes: number
}

/** The readings from one number of calls up to twice that. */
interface Doubling {
  readings: Reading[]
  /** The bytes at its end, once the finalizers have run that its last collection made due. */
  settled: number
  /** Whether the readings are close enough to find a table when it is full. */
  fine: boolean
}

/** Milliseconds of calls: before no growth is believed, and after which growth is. */
const CALLING_MS = { least: 100, most: 1500 }

/**
 * To be thorough with slow calls: the calls before no growth is believed, since what the first ones free can hide a small
 * leak; and how many times as long to go on where a doubling adds too few `bytes` to outweigh the engine's own.
 */
const THOROUGH = { calls: 32, longer: 3, bytes: 10_000 }

/** The calls are not doubled again once they have kept so many bytes. */
const MOST_BYTES = 128e6

/** Below both `ms` and `bytes`, growth is mostly the task's start, and one reading a doubling will do. */
const START = { ms: 30, bytes: 1e6 }

/** While calls take fewer milliseconds and keep fewer bytes than this, their number grows by `factor` at once. */
const LEAP = { ms: 2, bytes: 1e5, factor: 8 }

/** The readings in a doubling: where memory grows and they are affordable, and otherwise. */
const READINGS = { fine: 12, coarse: 2 }

/** The most milliseconds for each fine reading: until there are enough of them for a slope, and from then on. */
const READING_MS = { needed: 200, cheap: 20 }

/** The fewest doublings that are judged. The first is only a start, since first calls set things up. */
const FEWEST_DOUBLINGS = 4

/** A doubling has risen where it added a byte a call, and more bytes than the engine adds now and then. */
const LEAST = { perCall: 1, bytes: 64 }

/** One process's memory, as its task is called. */
class Growth {
  spentMs = 0
  calls = 0
  private readonly weigh: Weigh
  private readonly doublings: Doubling[] = []
  private last: Awaited<ReturnType<Weigh>> = { bytes: 0, freeBytes: Infinity, weighingMs: 0, busyMs: 0 }

  constructor(weigh: Weigh) {
    this.weigh = weigh
  }

  get isJudged(): boolean {
    return this.doublings.length >= FEWEST_DOUBLINGS
  }

  /** Whether the calls so far are too few to be worth a collection for each doubling. */
  get mayLeap(): boolean {
    return (
      this.doublings.length > 1 &&
      this.spentMs < START.ms &&
      this.last.busyMs < LEAP.ms &&
      this.keptBytes < LEAP.bytes
    )
  }

  /** The bytes that the last doubling added. */
  get lastRise(): number {
    const [before, after] = this.doublings.slice(-2)
    return after.settled - before.settled
  }

  /** Whether another doubling fits into memory. A table that grows is there twice for a moment. */
  get hasRoom(): boolean {
    return 4 * this.keptBytes < this.last.freeBytes && (this.keptBytes < MOST_BYTES || !this.isJudged)
  }

  /** Whether it has risen, and has not fallen back meanwhile, as a cache does that is cleared at a limit. */
  get isGrowing(): boolean {
    const [early, , late] = this.doublings.slice(-3)
    return this.hasRisen(0) && Math.min(...bytesIn([late])) > Math.max(...bytesIn([early]))
  }

  /** To three digits, so that processes which kept the same objects agree. */
  get retention(): RetentionNote | undefined {
    if (!this.isJudged) return undefined
    // A single rise is no leak.
    const slope = this.isGrowing && this.hasRisen(1) ? Number(this.slope().toPrecision(3)) : 0
    const bytes = slope < LEAST.perCall ? 0 : Math.round(slope * this.calls)
    return { kind: 'retention', calls: this.calls, bytes }
  }

  /** Goes on to so many calls in all, which is twice as many as so far, except at the start. */
  async double(to: number): Promise<void> {
    const from = this.calls
    const count = this.readingsNext()
    const stops = Array.from({ length: count }, (_, i) => Math.round(to / 2 ** (i / count))).reverse()
    const readings: Reading[] = []
    for (const calls of new Set(stops)) if (calls > from) readings.push(await this.readAt(calls))
    if (count > 1) await this.readAt(to)
    this.doublings.push({ readings, settled: this.last.bytes, fine: count === READINGS.fine })
  }

  private get keptBytes(): number {
    return this.last.bytes - (this.doublings[0]?.settled ?? 0)
  }

  /** How many readings the next doubling is worth. */
  private readingsNext(): number {
    if (this.spentMs < START.ms && this.keptBytes < START.bytes) return 1
    const isNeeded = this.doublings.filter(({ fine }) => fine).length < FEWEST_DOUBLINGS
    const isAffordable = this.last.weighingMs <= READING_MS[isNeeded ? 'needed' : 'cheap']
    return READINGS[isAffordable && this.hasRisen(0) ? 'fine' : 'coarse']
  }

  private async readAt(calls: number): Promise<Reading> {
    const weight = await this.weigh(calls - this.calls)
    this.calls = calls
    this.spentMs += weight.busyMs
    this.last = weight
    return { calls, bytes: weight.bytes }
  }

  /** Whether the doubling so many before the last ended above the two that came before it. */
  private hasRisen(back: number): boolean {
    const at = this.doublings.length - 1 - back
    if (at < 1) return false
    const { readings, settled } = this.doublings[at]
    const { calls, bytes } = readings[readings.length - 1]
    const highest = Math.max(...bytesIn(this.doublings.slice(Math.max(0, at - 2), at)))
    const rise = Math.min(bytes - highest, settled - this.doublings[at - 1].settled)
    return rise >= Math.max(LEAST.bytes, (LEAST.perCall * calls) / 2)
  }

  /**
   * Bytes a call. It is the slope of the line that touches an early doubling and the later ones from below. That
   * meets each table when it is full, so the room that a table has reserved does not count.
   */
  private slope(): number {
    const { doublings } = this
    const lastFine = doublings.findLastIndex(({ fine }, i) => fine && doublings[i - 2]?.fine)
    const split = lastFine < 0 ? doublings.length - 1 : lastFine
    const later = doublings.slice(split).flatMap(({ readings }) => readings)
    const slopes = doublings[split - 2].readings.map((from) =>
      Math.min(...later.map((to) => (to.bytes - from.bytes) / (to.calls - from.calls))),
    )
    return Math.max(...slopes)
  }
}

/**
 * Gives what a call keeps in each process. They make the same calls, so that a cache is as full in one as in the next.
 */
export async function followGrowth(
  scales: Weigh[],
  thorough: boolean,
): Promise<(RetentionNote | undefined)[]> {
  const all = scales.map((weigh) => new Growth(weigh))
  const hasTime = (growth: Growth, ms: number): boolean =>
    !growth.isJudged ||
    growth.spentMs <
      ms * (thorough && growth.isGrowing && growth.lastRise < THOROUGH.bytes ? THOROUGH.longer : 1)
  const isYoung = ({ isJudged, spentMs, calls }: Growth): boolean =>
    !isJudged || spentMs < CALLING_MS.least || (thorough && calls < THOROUGH.calls)
  let calls = 1
  for (let open = all; open.some((growth) => hasTime(growth, CALLING_MS.most)); ) {
    await Promise.all(open.map((growth) => growth.double(calls)))
    open = open.filter(
      (growth) =>
        growth.hasRoom && hasTime(growth, 2 * CALLING_MS.most) && (isYoung(growth) || growth.isGrowing),
    )
    calls *= open.every(({ mayLeap }) => mayLeap) ? LEAP.factor : 2
  }
  return all.map(({ retention }) => retention)
}

function bytesIn(doublings: Doubling[]): number[] {
  return doublings.flatMap(({ readings }) => readings.map(({ bytes }) => bytes))
}
