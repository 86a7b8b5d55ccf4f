import { sinkOf, type Target } from '../collectors/target.js'
import { Emitter } from './emitter.js'
import type { Recorder, RecorderOptions } from './recorder.js'
import { Stopwatch } from './stopwatch.js'

/** Emits a point at every `endIteration`, and so keeps every measurement. */
export function createRawRecorder(target: Target, options: RecorderOptions = {}): Recorder {
  return new Stopwatch(new Emitter(sinkOf(target), undefined, options))
}
