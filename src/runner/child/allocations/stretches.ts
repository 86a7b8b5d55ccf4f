// A stretch is some calls in a row with nothing between them, and what was allocated meanwhile.
import type { Meter } from '../../../harnesses/host.js'
import { median, sum } from '../../../statistics/descriptive.js'
import { type Growth, HeapMeter } from './heap-meter.js'
import type { ObjectSampler } from './object-sampler.js'

/**
 * The most bytes that a stretch may gain or lose by chance. The readings' own objects, which are young, change
 * in size as their code is compiled. Compiling may take more, but in a lone stretch. Its threads take whole pages
 * of the old generation.
 */
const SLACK = { young: 2048, lone: 16_384, old: 600_000 }

/** No more than this share of the stretches meets such a chance, or else two of them. */
const SHARE_OF_ODD = 0.08

/** A collection with many survivors can hide a part of a page, which matters in fewer bytes than this. */
const FEW_BYTES = 4e6

interface CountedStretch extends Growth {
  calls: number
}

export class Stretches implements Meter {
  readonly open: () => void
  /** The calls that were awaited, each at a cost that is not the task's. */
  awaits = 0
  /** The calls of the stretches whose last result was a number that V8 had to put into an object. */
  boxed = 0
  /** How many stretches that were small and met a collection may yet be left out. */
  private spare: number
  private readonly stop: () => Growth | undefined
  private readonly all: CountedStretch[] = []

  constructor(sampler?: ObjectSampler, spare: number = 0) {
    this.spare = spare
    const meter = new HeapMeter()
    const ends = [
      (): void => meter.start(),
      (): Growth | undefined => this.unlessBlurred(meter.stop()),
    ] as const
    ;[this.open, this.stop] = sampler?.around(...ends) ?? ends
  }

  close(calls: number, awaits: number = 0, result?: unknown): void {
    const sizes = this.stop()
    if (sizes === undefined) return
    this.all.push({ ...sizes, calls })
    this.awaits += awaits
    if (typeof result === 'number' && !Object.is(result, result | 0)) this.boxed += calls
  }

  private get count(): number {
    return this.all.length
  }

  /** Whether it takes another stretch to tell what the task allocates. */
  get isOpen(): boolean {
    const [{ old } = { old: 0 }] = this.all
    return this.count === 0 || (this.count === 1 && old > SLACK.young && old <= SLACK.old)
  }

  get calls(): number {
    return sum(this.all.map(({ calls }) => calls))
  }

  get externalBytes(): number {
    return sum(this.all.map(({ external }) => external))
  }

  get heapBytes(): number {
    return this.youngBytes() + this.oldBytes()
  }

  /** The median of the stretches' bytes a call in the young generation. */
  get usualYoung(): number {
    return median(this.all.map(({ young, calls }) => young / calls))
  }

  private unlessBlurred(growth: Growth | undefined): Growth | undefined {
    return growth?.collected && growth.young < FEW_BYTES && this.spare-- > 0 ? undefined : growth
  }

  /** Where nearly all stretches agree, the small differences of the others are not the task's. */
  private youngBytes(): number {
    const usual = this.usualYoung
    const excesses = this.all.map(({ young, calls }) => young - usual * calls)
    const lone = excesses.filter((excess) => Math.abs(excess) >= SLACK.young).length === 1
    const slack = lone ? SLACK.lone : SLACK.young
    const odd = excesses.filter((excess) => Math.abs(excess) >= 1 && Math.abs(excess) < slack)
    const agree = odd.length < this.count / 2 && odd.length <= Math.max(2, SHARE_OF_ODD * this.count)
    return sum(this.all.map(({ young }) => young)) - (agree ? sum(odd) : 0)
  }

  /** A task that allocates there does so in most stretches, or takes much at once. */
  private oldBytes(): number {
    const sizes = this.all.map(({ old }) => old)
    const regular = this.count > 1 && sizes.filter((size) => size > 0).length > 0.75 * this.count
    return sum(sizes.filter((size) => regular || size > SLACK.old))
  }
}
