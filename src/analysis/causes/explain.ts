import { type GateMetric, isOfTime } from '../metrics.js'
import {
  type BenchmarkComparison,
  type Judgement,
  type MetricResult,
  resultsOf,
} from '../verdicts/judgement.js'
import type { Verdict } from '../verdicts/verdict.js'
import { blame } from './blame.js'
import type { StoredProfile } from './format.js'
import { type Callee, type Frame, framesOf, selfTime } from './frames.js'
import { Noise } from './noise.js'
import { callTree } from './tree.js'
import type { Cause, FunctionLocation, ProfileComparison } from './types.js'

export type ProfilePair = readonly [base: StoredProfile, head: StoredProfile]

/** The benchmarks whose verdict a CPU profile can explain, worst first. */
export function changedInTime({ comparison, metrics }: Judgement): BenchmarkComparison[] {
  return comparison.benchmarks.filter((benchmark) => changeInTime(benchmark, metrics) !== undefined)
}

/** The result that a profile is to explain. A profile adds up to the mean, so that goes first. */
export function changeInTime(
  benchmark: BenchmarkComparison,
  metrics: GateMetric[],
): MetricResult | undefined {
  const changed = resultsOf(benchmark, metrics).filter(
    ({ metric, verdict }) => isOfTime(metric) && (verdict === 'slower' || verdict === 'faster'),
  )
  return (
    changed.find(({ metric }) => metric.kind === 'mean') ??
    changed.find(({ verdict }) => verdict === 'slower') ??
    changed.at(0)
  )
}

/** Gives these benchmarks the causes that their profiles show. */
export function withCauses(judgement: Judgement, pairs: Map<string, ProfilePair>): Judgement {
  const profiles = new Map<string, ProfileComparison>()
  const benchmarks = judgement.comparison.benchmarks.map((benchmark) => {
    const pair = pairs.get(benchmark.name)
    if (pair === undefined) return benchmark
    const { verdict } = changeInTime(benchmark, judgement.metrics) ?? benchmark
    const profile = compareProfiles(benchmark.name, verdict, pair)
    profiles.set(benchmark.name, profile)
    const causes = profile.causes.map(({ edit: _, within: __, ...cause }): Cause => cause)
    return { ...benchmark, causes }
  })
  return { ...judgement, comparison: { ...judgement.comparison, benchmarks }, profiles }
}

function compareProfiles(
  name: string,
  verdict: Verdict,
  [base, head]: ProfilePair,
): Required<ProfileComparison> {
  const frames = framesOf(base, head)
  const tree = callTree(name, frames)
  const grain = { base: tree.base / base.samples.length || 0, head: tree.head / head.samples.length || 0 }
  const size = Math.abs(head.perfrec.measured - base.perfrec.measured) || Number.MIN_VALUE
  const causes = blame(frames, new Noise(head.perfrec.slices, grain), verdict === 'faster' ? -size : size)
  return { tree, causes, edits: editsIn(frames), inlining: head.perfrec.inlining === true }
}

function editsIn(frames: Frame[]): FunctionLocation[] {
  const times = new Map<Callee, number>()
  for (const frame of frames)
    if (frame.callee.edit !== undefined && frame.side === 'head')
      times.set(frame.callee, (times.get(frame.callee) ?? 0) + selfTime(frame))
  return [...times].sort(([, a], [, b]) => b - a).map(([{ place }]) => place)
}
