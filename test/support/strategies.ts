import * as perfrec from '../../src/index.js'

export const INTERVAL = 500

const timer = { startTimer() {}, stopTimer() {}, resetTimer() {} }

// For each: how to make it, what its points keep of single iterations, and when it emits.
export const RECORDERS = {
  raw: [perfrec.createRawRecorder, 'rows', 'each'],
  single: [perfrec.createSingleRecorder, 'sums', 'end'],
  grouped: [(target, options) => perfrec.createGroupedRecorder(target, INTERVAL, options), 'sums', 'after'],
  interval: [
    (target, options) => perfrec.createIntervalRecorder(target, BigInt(INTERVAL * 1e6), options),
    'sums',
    'grid',
  ],
  histogram: [perfrec.createHistogramRecorder, 'histograms', 'each'],
  'single histogram': [perfrec.createSingleHistogramRecorder, 'histograms', 'end'],
  'grouped histogram': [
    (target, options) => perfrec.createGroupedHistogramRecorder(target, INTERVAL, options),
    'histograms',
    'after',
  ],
  'interval histogram': [
    (target, options) => perfrec.createIntervalHistogramRecorder(target, INTERVAL, options),
    'histograms',
    'grid',
  ],
  synchronized: [
    (target, options) => perfrec.createSynchronizedRecorder(perfrec.createRawRecorder(target, options)),
    'rows',
    'each',
  ],
  shim: [
    (target, options) => perfrec.createShimRecorder(perfrec.createRawRecorder(target, options), timer),
    'rows',
    'each',
  ],
}

// For each: how to make it, and whether it stores every point.
export const COLLECTORS = {
  'a bare writer': [(writer) => writer, true],
  basic: [perfrec.createBasicCollector, true],
  passthrough: [perfrec.createPassthroughCollector, true],
  sampling: [(writer) => perfrec.createSamplingCollector(writer, 7), false],
  'random sampling': [
    (writer) => perfrec.createRandomSamplingCollector(writer, { percent: 20, seed: 1 }),
    false,
  ],
  interval: [(writer) => perfrec.createIntervalCollector(writer, 700), false],
  synchronized: [(writer) => perfrec.createSynchronizedCollector(perfrec.createBasicCollector(writer)), true],
}
