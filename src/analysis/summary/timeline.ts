/** Rows that are close in time, merged. The extremes are kept, so no spike is lost. */
export interface Slot {
  /** Milliseconds: when its last row ended. */
  end: number
  n: number
  ops: number
  errors: number
  dur: number
  /** Nanoseconds an iteration. */
  min: number
  max: number
}

const MOST_SLOTS = 2000

/** A recording over time, in bounded memory. Slots start at a microsecond wide, and widen as needed. */
export class Timeline {
  /** The wall milliseconds of the first row. Slots count from there. */
  start = NaN
  /** The slowest iteration of each histogram note. */
  readonly peaks: { at: number; max: number }[] = []
  private width = 0.001
  private slots: Map<number, Slot> = new Map()

  /** Takes rows of increments, with their timestamps. */
  addRows(
    ts: Float64Array,
    n: Float64Array,
    ops: Float64Array,
    errors: Float64Array,
    dur: Float64Array,
  ): void {
    if (Number.isNaN(this.start)) this.start = ts[0]
    for (let first = 0, last = 1; first < ts.length; first = last++) {
      // Timestamps are whole milliseconds, so the rows of one are spread over it.
      while (ts[last] === ts[first]) last++
      for (let i = first; i < last; i++) {
        const latency = dur[i] / n[i]
        const slot = this.slotAt(ts[i] - this.start + (i - first) / (last - first))
        slot.n += n[i]
        slot.ops += ops[i]
        slot.errors += errors[i]
        slot.dur += dur[i]
        if (n[i] > 0 && latency < slot.min) slot.min = latency
        if (n[i] > 0 && latency > slot.max) slot.max = latency
      }
    }
  }

  /** At most so many slots, in order. With `peaks`, each peak raises the slot of its time. */
  read(most: number, peaks: boolean): Slot[] {
    while (this.slots.size > Math.max(2, most)) this.widen()
    const slots = [...this.slots.values()].sort((a, b) => a.end - b.end)
    for (const { at, max } of peaks ? this.peaks : []) {
      const slot = slots.find(({ end }) => end >= at - this.start) ?? slots.at(-1)
      if (slot !== undefined) slot.max = Math.max(slot.max, max)
    }
    return slots
  }

  private slotAt(time: number): Slot {
    while (this.slots.size > MOST_SLOTS) this.widen()
    const key = Math.floor(time / this.width)
    let slot = this.slots.get(key)
    if (slot === undefined) {
      slot = { end: time, n: 0, ops: 0, errors: 0, dur: 0, min: Infinity, max: -Infinity }
      this.slots.set(key, slot)
    }
    if (time > slot.end) slot.end = time
    return slot
  }

  private widen(): void {
    const wider = new Map<number, Slot>()
    for (const [key, slot] of this.slots) {
      const other = wider.get(Math.floor(key / 2))
      wider.set(Math.floor(key / 2), other === undefined ? slot : mergeSlots(slot, other))
    }
    this.slots = wider
    this.width *= 2
  }
}

function mergeSlots(a: Slot, b: Slot): Slot {
  const [end, min, max] = [Math.max(a.end, b.end), Math.min(a.min, b.min), Math.max(a.max, b.max)]
  return { end, min, max, n: a.n + b.n, ops: a.ops + b.ops, errors: a.errors + b.errors, dur: a.dur + b.dur }
}
