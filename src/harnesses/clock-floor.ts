import type { RunFinding } from '../analysis/findings/run.js'

/** A sample is largely the clock's own cost up to this many times that cost. */
const FLOOR_READINGS = 4

let readingMs: number | undefined

/** The least of many averages, since the first rounds run cold and a coarse clock gives 0 for one pair. */
function clockCostMs(): number {
  if (readingMs !== undefined) return readingMs
  const clock = performance
  let least = Infinity
  for (let round = 0; round < 100; round++) {
    const start = clock.now()
    let end = start
    for (let i = 0; i < 200; i++) end = clock.now()
    least = Math.min(least, (end - start) / 200)
  }
  readingMs = least
  return least
}

/** Tells whether the calls of a task, timed one by one, are too short for the clock. */
export class ClockFloor {
  private readonly floorMs: number = FLOOR_READINGS * clockCostMs()
  /** The samples at the floor, less those above it. */
  private lead = 0

  observe(sampleMs: number): void {
    this.lead += sampleMs < this.floorMs ? 1 : -1
  }

  findingsFor(benchmark: string): RunFinding[] {
    return this.lead > 0 ? [{ code: 'clock-floor', benchmark }] : []
  }
}
