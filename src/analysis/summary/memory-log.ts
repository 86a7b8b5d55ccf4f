// Reduces the memory of one process over time to its floors, in space that does not grow with the samples.

/** The low level of a saw-tooth, in bytes. */
export interface Floor {
  bytes: number
  /** How far above the true floor that may be, because few samples came right after a collection. */
  doubt: number
}

/** The most stretches that are kept. Past it, every two become one. */
const MOST_STRETCHES = 128

interface Stretch {
  startMs: number
  least: number
  /** The largest fall from one sample to the next. */
  fall: number
}

/** One figure of memory, which garbage raises and collections lower. */
export class SawTooth {
  private stretches: Stretch[] = []
  private samplesPerStretch = 1
  private samples = 0
  private last = 0

  add(elapsedMs: number, bytes: number): void {
    const fall = this.last - bytes
    this.last = bytes
    if (this.samples++ % this.samplesPerStretch > 0) {
      include(this.stretches[this.stretches.length - 1], bytes, fall)
      return
    }
    if (this.stretches.length === MOST_STRETCHES) this.halve()
    this.stretches.push({ startMs: elapsedMs, least: bytes, fall: Math.max(0, fall) })
  }

  /** The floor in the last third of the time up to `untilMs`. The first third, with the start-up, sets no doubt. */
  floorAt(untilMs: number): Floor {
    const seen = this.stretches.filter(({ startMs }, i) => i === 0 || startMs <= untilMs)
    const from = (share: number): Stretch[] => seen.slice(Math.floor(share * seen.length))
    const late = from(2 / 3)
    const tooth = Math.max(...from(1 / 3).map(({ fall }) => fall))
    const collections = late.filter(({ fall }) => 2 * fall >= tooth).length
    return { bytes: Math.min(...late.map(({ least }) => least)), doubt: tooth / (1 + collections) }
  }

  private halve(): void {
    const { stretches } = this
    for (let i = 0; i < stretches.length; i += 2)
      include(stretches[i], stretches[i + 1].least, stretches[i + 1].fall)
    this.stretches = stretches.filter((_, i) => i % 2 === 0)
    this.samplesPerStretch *= 2
  }
}

function include(stretch: Stretch, least: number, fall: number): void {
  stretch.least = Math.min(stretch.least, least)
  stretch.fall = Math.max(stretch.fall, fall)
}

/** What one health sampler saw of its process's memory. */
export class MemoryLog {
  /** The heap in use, with the buffers outside it. */
  readonly heap: SawTooth = new SawTooth()
  readonly resident: SawTooth = new SawTooth()
  /** The resident bytes beyond those that the collector has reserved, which it sizes as it likes. */
  readonly native: SawTooth = new SawTooth()
  peakResident = 0
  durationMs = 0
  private startMs: number | undefined

  add(timeMs: number, rss: number, heapUsed: number, heapTotal: number, external: number): void {
    this.startMs ??= timeMs
    this.durationMs = Math.max(this.durationMs, timeMs - this.startMs)
    this.peakResident = Math.max(this.peakResident, rss)
    this.heap.add(this.durationMs, heapUsed + external)
    this.resident.add(this.durationMs, rss)
    this.native.add(this.durationMs, rss - heapTotal)
  }
}

/** The health series of one process, with what the process did. */
export interface ProcessHealth {
  /** The name of the series. */
  name: string
  memory: MemoryLog
  /** The id of the replicate that the process belongs to, or else of the process. */
  replicate: string
  /** By benchmark, the iterations that the process recorded. */
  iterations: Map<string, number>
}
