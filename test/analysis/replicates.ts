// Made-up processes, for tests of what is judged from them.

import { Distribution } from '../../src/analysis/summary/distribution.js'
import { assess } from '../../src/analysis/verdicts/assess.js'
import { compareBenchmarks } from '../../src/analysis/verdicts/comparison.js'
import { Gate } from '../../src/analysis/verdicts/gate.js'
import { rulesFor } from '../../src/analysis/verdicts/rules.js'
import { wordVerdicts } from '../../src/report/wording/judgement.js'
import { range } from '../support/index.js'

function distributionOf(ms, n) {
  const latency = new Distribution()
  latency.add(ms * 1e6, n)
  return latency
}

/** Iterations of `ms` each, one every `period` milliseconds. */
export function replicate({
  ms = 1,
  period = ms,
  n = 1000,
  ops = 1,
  errors = 0,
  marks = {},
  latency = distributionOf(ms, n),
  ...rest
} = {}) {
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
  return wordVerdicts(compareBenchmarks(base, head, new Gate(options)))
}

/** The one benchmark, with the comparison's warnings. */
export function judgeOne(base, head, metric?, options = {}) {
  const { benchmarks, warnings } = judgeAll({ x: [base, head] }, { metric, ...options }).comparison
  return { ...benchmarks[0], warnings }
}

/** A process of the pair with this number. With no `calls`, it ran whole and took no turns. */
function paired(number, { calls = 1000, ms = 1, ...rest }) {
  const pair = `pair ${number}`
  const turns = calls > 0 ? { pair, pinned: true, calls: [calls], durations: [calls * ms * 1e6] } : undefined
  return replicate({ ms, pair, turns, ...rest })
}

/** Both sides of pairs that have these ratios. */
export function pairsOf(ratios, { calls } = {}) {
  return [ratios.map((_, i) => paired(i, { calls })), ratios.map((ms, i) => paired(i, { calls, ms }))]
}

/** The rules for one of `tested` benchmarks. */
function rulesOf({ tested = 1, metric, threshold }) {
  const gate = new Gate({ metric, threshold })
  return rulesFor(gate, gate.metrics, [{ tested, withErrors: 1 }], [])
}

export function assessPairs(ratios, options = {}) {
  const [base, head] = pairsOf(ratios, options)
  return assess('x', { base, head }, rulesOf(options))
}

/** Adds pairs until the rule is settled, or there are `most`. `next` gives the options of both processes. */
export function untilSettled(next, options) {
  const rules = rulesOf(options)
  const sides = { base: [], head: [] }
  for (let pairs = 1; ; pairs++) {
    const [base, head] = next(pairs)
    sides.base.push(paired(pairs, base))
    sides.head.push(paired(pairs, head))
    const { worst, settled } = assess('x', sides, rules)
    if (settled || pairs >= options.most) return { worst, pairs }
  }
}

/** It shares one distribution between the processes, since a simulation makes very many. */
export function ratiosUntilSettled(nextRatio, options) {
  const latency = distributionOf(1, 1000)
  return untilSettled(() => [{ latency }, { latency, ms: nextRatio() }], options)
}
