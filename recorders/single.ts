import type { Target } from '../collectors/core/target.js'
import { type HistogramRecorderOptions, histogramRecorder, sumRecorder } from './core/create.js'
import type { Schedule } from './core/emitter.js'
import type { Recorder, RecorderOptions } from './recorder.js'

const NEVER: Schedule = { first: () => Infinity, next: () => Infinity }

/** Emits one point, at `endTest`. */
export function createSingleRecorder(target: Target, options: RecorderOptions = {}): Recorder {
  return sumRecorder(target, NEVER, options)
}

/** Emits one point with histograms, at `endTest`. */
export function createSingleHistogramRecorder(
  target: Target,
  options: HistogramRecorderOptions = {},
): Recorder {
  return histogramRecorder(target, NEVER, options)
}
