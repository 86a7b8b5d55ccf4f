import type { Document } from '../../ftdc/documents.js'
import { decodeHistogram } from '../../points/hdr-encoding.js'
import type { Bucket } from '../../points/sparse-histogram.js'
import { Distribution } from './distribution.js'
import type { Timeline } from './timeline.js'

/** The sum of a recording's histograms of duration. */
export class LatencyHistogram {
  readonly durations: Distribution = new Distribution()
  /** How many iterations it covers. */
  iterations = 0
  /** The nanoseconds between iterations, if it is corrected for coordinated omission. */
  expectedInterval: number | undefined

  addBuckets(buckets: Bucket[], iterations: number): void {
    for (const bucket of buckets) this.durations.addBucket(bucket)
    this.iterations += iterations
  }

  /** Adds a `histograms` note, and marks its slowest iteration on the timeline. */
  addNote({ ts, dur, iterations, expectedInterval }: Document, timeline: Timeline | undefined): void {
    if (typeof dur !== 'string' || typeof iterations !== 'number') return
    let max = 0
    decodeHistogram(dur, (bucket) => {
      this.durations.addBucket(bucket)
      max = bucket.high
    })
    timeline?.peaks.push({ at: Number(ts), max })
    this.iterations += iterations
    if (typeof expectedInterval === 'number') this.expectedInterval = expectedInterval
  }
}
