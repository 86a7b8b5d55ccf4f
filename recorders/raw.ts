import type { Target } from '../collectors/core/target.js'
import { type HistogramRecorderOptions, histogramRecorder, sumRecorder } from './core/create.js'
import type { Schedule } from './core/emitter.js'
import type { Recorder, RecorderOptions } from './recorder.js'

const ALWAYS: Schedule = { first: () => -Infinity, next: () => -Infinity }

/** Emits a point at every `endIteration`, and so keeps every measurement. */
export function createRawRecorder(target: Target, options: RecorderOptions = {}): Recorder {
  return sumRecorder(target, undefined, options)
}

/** Emits a point with histograms at every `endIteration`. They outlast a sampling collector. */
export function createHistogramRecorder(target: Target, options: HistogramRecorderOptions = {}): Recorder {
  return histogramRecorder(target, ALWAYS, options)
}
