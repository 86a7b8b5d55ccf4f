import { coveredTime, type Replicate } from '../../analysis/measurements.js'
import type { Slot } from '../../analysis/summary/timeline.js'
import { NS_PER_MS } from '../../runtime/duration.js'

/** One recording's place on an axis where all of a benchmark's are laid end to end. */
export interface Stretch {
  process: string
  start: number
  offset: number
  slots: Slot[]
  /** Whether its clock ran only while the task did. The time between its rows is then not the task's. */
  taskClock: boolean
}

/** Lays a benchmark's recordings end to end, with about `most` slots in all. */
export function stretchesOf(replicates: Replicate[], most: number): Stretch[] {
  const parts = replicates.flatMap(({ process, measurements }) =>
    measurements.timelines.map((timeline) => ({ process, measurements, timeline })),
  )
  let offset = 0
  return parts
    .sort((a, b) => a.timeline.start - b.timeline.start)
    .map(({ process, measurements, timeline }): Stretch => {
      const slots = timeline.read(most / parts.length, measurements.latency !== measurements.rowDurations)
      const length = slots.at(-1)?.end ?? 0
      const busyMs = Number(measurements.totals.dur) / NS_PER_MS
      const taskClock = Math.abs(coveredTime(measurements.spans) - busyMs) < busyMs / 1000
      const stretch = { process, start: timeline.start, offset, slots, taskClock }
      offset += length + Math.max(0.001, length / slots.length || 0)
      return stretch
    })
}
