// Made-up processes, for tests of what is judged from them.

import { Distribution } from '../../src/analysis/summary/distribution.js'
import { compareBenchmarks } from '../../src/analysis/verdicts/comparison.js'
import { Gate } from '../../src/analysis/verdicts/gate.js'
import { range } from '../support/index.js'

/** Iterations of `ms` each, one every `period` milliseconds. */
export function replicate({ ms = 1, period = ms, n = 1000, ops = 1, errors = 0, marks = {}, ...rest } = {}) {
  const latency = new Distribution()
  latency.add(ms * 1e6, n)
  const dur = Math.round(n * ms * 1e6)
  return {
    process: '',
    environment: {},
    measurements: {
      totals: { n, ops: Math.round(n * ops), size: 0, errors, dur, total: dur },
      failed: false,
      incomplete: false,
      batched: false,
      corrected: false,
      workers: undefined,
      phases: new Map(),
      spans: [[0, n * period]],
      latency,
      rowDurations: latency,
      timelines: [],
      ...marks,
    },
    ...rest,
  }
}

/** Processes whose times lie a thousandth apart. */
export function side({ ms = 1, period = ms, ...rest } = {}, count = 8) {
  return range(count).map((i) =>
    replicate({ ms: ms * (1 + i / 1000), period: period * (1 + i / 1000), ...rest }),
  )
}

/** Result lines of another tool, one for each object of units. */
export function foreign(lines, { marks, ...rest } = {}) {
  return lines.map((units) =>
    replicate({
      units: new Map(Object.entries(units)),
      marks: { latency: undefined, rowDurations: new Distribution(), ...marks },
      ...rest,
    }),
  )
}

/** Takes the two sides of each benchmark. */
export function judgeAll(benchmarks, options = {}) {
  const [base, head] = [0, 1].map((at) => ({
    benchmarks: Object.entries(benchmarks).map(([name, sides]) => ({ name, replicates: sides[at] })),
    findings: [],
  }))
  return compareBenchmarks(base, head, new Gate(options))
}

/** The one benchmark, with the comparison's warnings. */
export function judgeOne(base, head, metric?, options = {}) {
  const { benchmarks, warnings } = judgeAll({ x: [base, head] }, { metric, ...options }).comparison
  return { ...benchmarks[0], warnings }
}
