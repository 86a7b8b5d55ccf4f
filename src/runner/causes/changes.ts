// After the timed rounds: chooses the benchmarks to profile, and gives them their time.
import { changedInTime, changeInTime } from '../../analysis/causes/explain.js'
import type { ProfilingProblem } from '../../analysis/findings/run.js'
import type { Benchmark } from '../../analysis/measurements.js'
import { MEAN } from '../../analysis/metrics.js'
import { valuesOf } from '../../analysis/process-figures.js'
import { compareBenchmarks } from '../../analysis/verdicts/comparison.js'
import type { Gate } from '../../analysis/verdicts/gate.js'
import type { BenchmarkComparison } from '../../analysis/verdicts/judgement.js'
import { pairUp } from '../../analysis/verdicts/pairs.js'
import { wordVerdicts } from '../../report/wording/judgement.js'
import { messageOf } from '../../runtime/errors.js'
import { median } from '../../statistics/descriptive.js'
import { listed, listedNames } from '../../text/lists.js'
import { comparedIn, contrastOf } from '../arms.js'
import type { RunConfig } from '../config.js'
import type { Context } from '../context.js'
import type { Survey } from '../discovery/survey.js'
import { loadSides } from '../outcome.js'
import { ScriptFailure } from '../script-failure.js'
import { kindOf, teamsOf } from '../subjects/kinds.js'
import type { Change } from './plan.js'
import { profileUnit } from './unit.js'

/** The time for one benchmark, which comes on top of the budget. */
const EACH_MS = 4700

/** Each further one in the same processes adds this share of it. */
const FURTHER = 0.3

/** Profiles each benchmark that is `slower` or `faster`. Where that fails, it makes a finding and goes on. */
export async function profileChanges(
  { baseline, base, head, units }: Survey,
  { gate, pin, isolate }: RunConfig,
  context: Context,
): Promise<void> {
  if (baseline === undefined || base === undefined) return
  const sides = await loadSides(base, head, () => {})
  const verdicts = compareBenchmarks(sides.base, sides.head, gate)
  const asWritten = new Set(
    verdicts.benchmarks.flatMap(({ name, reason }) => (reason?.code === 'as-written' ? name : [])),
  )
  const changes = changedInTime(wordVerdicts(verdicts)).map((benchmark) =>
    changeOf(benchmark, [sides.base.benchmarks, sides.head.benchmarks], gate, asWritten.has(benchmark.name)),
  )
  const fail = (failed: Change[], why: ProfilingProblem): void => {
    for (const { name } of failed) context.onFinding({ code: 'profiling-failed', benchmark: name, why })
  }
  const obstacles = new Map<string, string[]>()
  const groups = teamsOf(units.filter(contrastOf), isolate).flatMap((team) => {
    const names = new Set(team.flatMap(comparedIn))
    const own = changes.filter(({ name }) => names.has(name))
    return own.length === 0 ? [] : kindOf(team[0]).profiling(team, own, isolate)
  })
  for (const { changes: own, how: profiling } of groups) {
    const names = own.map(({ name }) => name)
    if (typeof profiling === 'string') {
      obstacles.set(profiling, [...(obstacles.get(profiling) ?? []), ...names])
      continue
    }
    try {
      context.onNotice(`profiling ${listed(names)}`)
      const [{ purpose, script }] = profiling.launches
      const scale = 'tasks' in purpose ? 1 + FURTHER * (purpose.tasks.length - 1) : 1
      const allowedMs =
        EACH_MS * (scale > 1 ? scale : own.length) * (script.whole ? profiling.launches.length : 1)
      const missed = await profileUnit(
        own,
        { profiling, trees: baseline.trees, pin, allowedMs, scale },
        context,
      )
      fail(missed ?? own, missed ? { kind: 'not-reached' } : { kind: 'too-slow', allowedMs })
    } catch (error) {
      context.signal.throwIfAborted()
      if (error instanceof ScriptFailure)
        fail(own, { kind: 'failure', side: error.side.role, failure: error.failure })
      else fail(own, { kind: 'error', message: messageOf(error) })
    }
  }
  for (const [reason, names] of obstacles) context.onNotice(`no causes for ${listedNames(names)}: ${reason}`)
}

function changeOf(
  benchmark: BenchmarkComparison,
  sides: Benchmark[][],
  gate: Gate,
  asWritten: boolean,
): Change {
  const { name } = benchmark
  const { metric, base, ratio } = changeInTime(benchmark, gate.metrics) ?? {}
  const [before, after] = sides.map((all) => all.find((each) => each.name === name)?.replicates ?? [])
  const measured =
    metric?.kind === 'mean' && base && ratio
      ? [base, base * ratio]
      : [before, after].map((replicates) => median(valuesOf(replicates, MEAN)))
  const ways = after.map(({ conditions }) => conditions?.way ?? 'steady')
  return {
    name,
    way: asWritten ? 'written' : ways.includes('steady') ? 'steady' : ways[0],
    measured,
    pairs: pairUp(before, after).map(([{ pair }]) => pair as string),
    warmupCalls: [before, after].map((all) =>
      median(all.map(({ conditions }) => conditions?.warmupCalls ?? 0)),
    ),
    pinned: after.every(({ turns }) => turns?.pinned !== false),
  }
}
