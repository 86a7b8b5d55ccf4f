const SLOTS = 60

/** Durations in buckets of powers of two microseconds: bucket b holds those below 2^(b+1). */
export class Latencies {
  count = 0
  /** Of milliseconds, and of their squares. */
  sum = 0
  squares = 0
  readonly buckets: number[] = []

  add(milliseconds: number): void {
    this.count++
    this.sum += milliseconds
    this.squares += milliseconds ** 2
    const bucket = Math.min(40, Math.floor(Math.log2(Math.max(1, milliseconds * 1000))))
    this.buckets[bucket] = (this.buckets[bucket] ?? 0) + 1
  }

  merge(other: Latencies): void {
    this.count += other.count
    this.sum += other.sum
    this.squares += other.squares
    other.buckets.forEach((count, bucket) => {
      this.buckets[bucket] = (this.buckets[bucket] ?? 0) + count
    })
  }
}

/** The latencies of the last sixty steps of time. */
export class RecentLatencies {
  private readonly step: number
  private readonly slots: { tick: number; latencies: Latencies }[] = []

  constructor(windowMs: number) {
    this.step = windowMs / SLOTS
  }

  add(milliseconds: number, at: number): void {
    const tick = Math.floor(at / this.step)
    if (this.slots[tick % SLOTS]?.tick !== tick)
      this.slots[tick % SLOTS] = { tick, latencies: new Latencies() }
    this.slots[tick % SLOTS].latencies.add(milliseconds)
  }

  at(now: number): Latencies {
    const all = new Latencies()
    for (const { tick, latencies } of Object.values(this.slots))
      if (Math.floor(now / this.step) - tick < SLOTS) all.merge(latencies)
    return all
  }
}
