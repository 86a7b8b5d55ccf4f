import { createPassthroughCollector, createRawRecorder } from 'perfrec'
import { compareCases } from './harness.js'
import { FLOOR, recording } from './workload.js'

await compareCases('A million iterations to disk', [
  FLOOR,
  recording('raw', (file) => createRawRecorder(file), 3),
  recording('raw, passthrough collector', (file) => createRawRecorder(createPassthroughCollector(file))),
])
