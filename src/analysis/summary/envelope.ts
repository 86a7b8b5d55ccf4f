import type { Metric } from '../../ftdc/metric.js'

/** For each slot of time, the extremes of a metric's values and of its change a second. NaN where it has none. */
export interface Track {
  low: Float64Array
  high: Float64Array
  lowRate: Float32Array
  highRate: Float32Array
  last: number
  lastTime: number
}

const SLOTS = 1024

/** All metrics of a series over time, in bounded memory. Each slot holds the same number of samples. */
export class Envelope {
  /** When each slot starts, in wall milliseconds. */
  times: number[] = []
  readonly tracks: Map<string, Track> = new Map()
  private each = 1
  private samples = 0

  add(times: Float64Array, metrics: readonly Metric[]): void {
    while (this.samples + times.length > this.each * SLOTS) this.halve()
    const { each, samples } = this
    for (let i = 0; i < times.length; i++) this.times[Math.floor((samples + i) / each)] ??= times[i]
    const seen = new Set<string>()
    for (const { path, type, values } of metrics) {
      if (type === 'date' || seen.has(path)) continue
      seen.add(path)
      const track = this.tracks.get(path) ?? newTrack()
      this.tracks.set(path, track)
      for (let i = 0; i < times.length; i++) {
        const slot = Math.floor((samples + i) / each)
        include(track.low, track.high, slot, values[i])
        if (times[i] === track.lastTime) continue
        include(
          track.lowRate,
          track.highRate,
          slot,
          ((values[i] - track.last) * 1000) / (times[i] - track.lastTime),
        )
        track.last = values[i]
        track.lastTime = times[i]
      }
    }
    this.samples += times.length
  }

  /** Merges every two slots into one. */
  halve(): void {
    this.each *= 2
    this.times = this.times.filter((_, slot) => slot % 2 === 0)
    for (const { low, high, lowRate, highRate } of this.tracks.values()) {
      for (const [lows, highs] of [
        [low, high],
        [lowRate, highRate],
      ]) {
        for (let slot = 0; slot < SLOTS / 2; slot++) {
          const [otherLow, otherHigh] = [lows[2 * slot + 1], highs[2 * slot + 1]]
          lows[slot] = lows[2 * slot]
          highs[slot] = highs[2 * slot]
          include(lows, highs, slot, otherLow)
          include(lows, highs, slot, otherHigh)
        }
        lows.fill(NaN, SLOTS / 2)
        highs.fill(NaN, SLOTS / 2)
      }
    }
  }
}

function newTrack(): Track {
  const [low, high] = [0, 1].map(() => new Float64Array(SLOTS).fill(NaN))
  const [lowRate, highRate] = [0, 1].map(() => new Float32Array(SLOTS).fill(NaN))
  return { low, high, lowRate, highRate, last: NaN, lastTime: NaN }
}

function include(
  lows: Float32Array | Float64Array,
  highs: Float32Array | Float64Array,
  slot: number,
  value: number,
): void {
  if (!Number.isFinite(value)) return
  if (!(lows[slot] <= value)) lows[slot] = value
  if (!(highs[slot] >= value)) highs[slot] = value
}
