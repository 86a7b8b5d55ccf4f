import { type GateMetric, isOfTime } from '../metrics.js'
import {
  type BenchmarkComparison,
  type Judgement,
  type MetricResult,
  resultsOf,
} from '../verdicts/judgement.js'
import type { Verdict } from '../verdicts/verdict.js'
import { blame } from './blame.js'
import { editsIn } from './edits.js'
import type { StoredProfile } from './format.js'
import { framesOf } from './frames.js'
import { Noise } from './noise.js'
import { loneProfile } from './top-functions.js'
import { callTree } from './tree.js'
import type { Cause, ProfileComparison } from './types.js'

export type ProfilePair = readonly [base: StoredProfile, head: StoredProfile]

/** The benchmarks whose verdict a CPU profile can explain, worst first. */
export function changedInTime({ comparison, metrics }: Judgement): BenchmarkComparison[] {
  return comparison.benchmarks.filter((benchmark) => changeInTime(benchmark, metrics) !== undefined)
}

/** The result that a profile is to explain. A profile adds up to the CPU time or the mean, so those go first. */
export function changeInTime(
  benchmark: BenchmarkComparison,
  metrics: GateMetric[],
): MetricResult | undefined {
  const changed = resultsOf(benchmark, metrics).filter(
    ({ metric, verdict }) =>
      (isOfTime(metric) || metric.kind === 'cpuTime') && (verdict === 'slower' || verdict === 'faster'),
  )
  return (
    changed.find(({ metric }) => metric.kind === 'cpuTime') ??
    changed.find(({ metric }) => metric.kind === 'mean') ??
    changed.find(({ verdict }) => verdict === 'slower') ??
    changed.at(0)
  )
}

/** The profiles of one benchmark: those that the sides took in turns, and the head's that `--profile` asked for. */
export interface FoundProfiles {
  pair?: ProfilePair
  requested?: StoredProfile
}

/** Gives these benchmarks what their profiles show. Only for one that changed are the sides set against each other. */
export function withProfiles(judgement: Judgement, found: Map<string, FoundProfiles>): Judgement {
  const profiles = new Map<string, ProfileComparison>()
  const benchmarks = judgement.comparison.benchmarks.map((given): BenchmarkComparison => {
    const { pair, requested } = found.get(given.name) ?? {}
    const lone = requested && loneProfile(requested)
    const benchmark = lone ? { ...given, topFunctions: lone.topFunctions } : given
    if (lone) profiles.set(given.name, { tree: lone.tree, alone: true })
    const verdict = changeInTime(given, judgement.metrics)?.verdict
    if (pair === undefined || verdict === undefined) return benchmark
    const profile = compareProfiles(given.name, verdict, pair)
    profiles.set(given.name, profile)
    const causes = profile.causes.map(
      ({ edit: _, within, ...cause }): Cause => (within ? { ...cause, within } : cause),
    )
    return { ...benchmark, causes, edits: editsIn(...pair) }
  })
  return { ...judgement, comparison: { ...judgement.comparison, benchmarks }, profiles }
}

function compareProfiles(
  name: string,
  verdict: Verdict,
  [base, head]: ProfilePair,
): Required<Omit<ProfileComparison, 'alone'>> {
  const frames = framesOf({ base, head })
  const tree = callTree(name, frames)
  const inlining = head.perfrec.inlining === true
  const grain = { base: tree.base / base.samples.length || 0, head: tree.head / head.samples.length || 0 }
  const size = Math.abs(head.perfrec.measured - base.perfrec.measured) || Number.MIN_VALUE
  // Without a log, a profile does not mark the calls that were edited either.
  const severalEdits = head.perfrec.edits !== undefined && editsIn(base, head).length > 1
  const noise = new Noise(head.perfrec.slices, grain, head.perfrec.shares ? tree.base + tree.head : undefined)
  return { tree, causes: blame(frames, noise, verdict === 'faster' ? -size : size, severalEdits), inlining }
}
