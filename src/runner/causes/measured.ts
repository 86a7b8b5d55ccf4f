// What the timed rounds have stored of each benchmark that could be profiled.
import { changeInTime } from '../../analysis/causes/explain.js'
import { type Benchmark, meanLatency, type Replicate } from '../../analysis/measurements.js'
import { mergeMeasurements } from '../../analysis/merge.js'
import { CPU_TIME, type GateMetric, MEAN } from '../../analysis/metrics.js'
import { valuesOf } from '../../analysis/process-figures.js'
import { usageOf } from '../../analysis/usage.js'
import { compareBenchmarks, type RecordedSide } from '../../analysis/verdicts/comparison.js'
import type { Gate } from '../../analysis/verdicts/gate.js'
import { resultsOf } from '../../analysis/verdicts/judgement.js'
import { pairUp } from '../../analysis/verdicts/pairs.js'
import { wordVerdicts } from '../../report/wording/judgement.js'
import { NS_PER_MS } from '../../runtime/duration.js'
import { median, sum } from '../../statistics/descriptive.js'
import type { Change } from './plan.js'

/** The benchmarks that both sides measured, worst first. */
export function measuredInPairs(base: RecordedSide, head: RecordedSide, gate: Gate): Change[] {
  const verdicts = compareBenchmarks(base, head, gate)
  const asWritten = new Set(
    verdicts.benchmarks.flatMap(({ name, reason }) => (reason?.code === 'as-written' ? name : [])),
  )
  return wordVerdicts(verdicts).comparison.benchmarks.flatMap((benchmark) => {
    const { name } = benchmark
    const sides = [base, head].map(
      (side) => side.benchmarks.find((each) => each.name === name)?.replicates ?? [],
    )
    const change = changeInTime(benchmark, verdicts.metrics)
    if (change === undefined && sides.some((replicates) => meanOf(replicates) === undefined)) return []
    const metric = profiledMetric(sides.flat())
    const result = resultsOf(benchmark, verdicts.metrics).find((each) => each.metric.kind === metric.kind)
    const measured =
      result?.base && result.ratio && change
        ? [result.base, result.base * result.ratio]
        : sides.map((replicates) => median(valuesOf(replicates, metric)))
    const pairs = pairUp(sides[0], sides[1]).map(([{ pair }]) => pair as string)
    return {
      name,
      changed: change !== undefined,
      measured,
      pairs,
      ...conditionsOf(sides, asWritten.has(name)),
    }
  })
}

/** The benchmarks that one side measured. */
export function measuredAlone(benchmarks: Benchmark[]): Change[] {
  return benchmarks.flatMap(({ name, replicates }) => {
    const mean = meanOf(replicates)
    return mean === undefined
      ? []
      : { name, changed: false, measured: [mean], pairs: [], ...conditionsOf([replicates], false) }
  })
}

/** What a profile adds up to. A server's latency is mostly spent in waiting for other requests. */
function profiledMetric(replicates: Replicate[]): GateMetric {
  return replicates.every(({ server }) => server?.cpuTime) ? CPU_TIME : MEAN
}

/** Nanoseconds a call, as a summary has it. There is none for a benchmark that failed or took no time. */
function meanOf(replicates: Replicate[]): number | undefined {
  const all = mergeMeasurements(replicates.map(({ measurements }) => measurements))
  const mean = profiledMetric(replicates) === MEAN ? meanLatency(all) : usageOf(replicates).cpuTime
  return (!all.failed && mean) || undefined
}

/** `sides` has the head's last. */
function conditionsOf(
  sides: Replicate[][],
  asWritten: boolean,
): Pick<Change, 'way' | 'timedMs' | 'warmupCalls' | 'pinned'> {
  const head = sides[sides.length - 1]
  const ways = head.map(({ conditions }) => conditions?.way ?? 'steady')
  const way = asWritten ? 'written' : ways.includes('steady') ? 'steady' : ways[0]
  const timed = head.flatMap(({ turns }, i) => (turns && ways[i] === way ? sum(turns.durations) : []))
  return {
    way,
    timedMs: timed.length === 0 ? 0 : median(timed) / NS_PER_MS,
    warmupCalls: sides.map((all) => median(all.map(({ conditions }) => conditions?.warmupCalls ?? 0))),
    pinned: head.every(({ turns }) => turns?.pinned !== false),
  }
}
