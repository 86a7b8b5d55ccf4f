import type { Target } from '../collectors/core/target.js'
import { type Duration, intervalMs } from '../src/runtime/duration.js'
import { type HistogramRecorderOptions, histogramRecorder, sumRecorder } from './core/create.js'
import type { Schedule } from './core/emitter.js'
import type { Recorder, RecorderOptions } from './recorder.js'

/** Emits a point at an `endIteration` once the interval has passed since the last one. */
export function createGroupedRecorder(
  target: Target,
  interval: Duration,
  options: RecorderOptions = {},
): Recorder {
  return sumRecorder(target, after(interval), options)
}

/** As `createGroupedRecorder`, with histograms. */
export function createGroupedHistogramRecorder(
  target: Target,
  interval: Duration,
  options: HistogramRecorderOptions = {},
): Recorder {
  return histogramRecorder(target, after(interval), options)
}

function after(interval: Duration): Schedule {
  const period = intervalMs(interval)
  return { first: (time) => time + period, next: (time) => time + period }
}
