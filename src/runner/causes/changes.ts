// After the timed rounds: chooses the benchmarks to profile, and gives them their time.
import { changedInTime, changeInTime } from '../../analysis/causes/explain.js'
import type { ProfilingProblem } from '../../analysis/findings/run.js'
import type { Benchmark } from '../../analysis/measurements.js'
import { MEAN } from '../../analysis/metrics.js'
import { valuesOf } from '../../analysis/process-figures.js'
import type { Gate } from '../../analysis/verdicts/gate.js'
import type { BenchmarkComparison } from '../../analysis/verdicts/judgement.js'
import { pairUp } from '../../analysis/verdicts/pairs.js'
import { messageOf } from '../../runtime/errors.js'
import { median } from '../../statistics/descriptive.js'
import { listedNames } from '../../text/lists.js'
import { contrastOf } from '../arms.js'
import type { RunConfig } from '../config.js'
import type { Context } from '../context.js'
import type { Survey } from '../discovery/survey.js'
import { judge, loadSides } from '../outcome.js'
import { ScriptFailure } from '../script-failure.js'
import { kindOf } from '../subjects/kinds.js'
import { type Change, profileUnit } from './unit.js'

/** The time for one benchmark, which comes on top of the budget. */
const EACH_MS = 4700

/** Profiles each benchmark that is `slower` or `faster`. Where that fails, it makes a finding and goes on. */
export async function profileChanges(
  { baseline, base, head, units }: Survey,
  { gate, pin }: RunConfig,
  context: Context,
): Promise<void> {
  if (baseline === undefined || base === undefined) return
  const sides = await loadSides(base, head, () => {})
  const changes = changedInTime(judge(sides, gate)).map((benchmark) =>
    changeOf(benchmark, [sides.base.benchmarks, sides.head.benchmarks], gate),
  )
  const obstacles = new Map<string, string[]>()
  for (const unit of units) {
    const arms = contrastOf(unit)
    const own = changes.filter(({ name }) => arms?.[1].benchmarks.includes(name))
    if (arms === undefined || own.length === 0) continue
    const fail = (failed: Change[], why: ProfilingProblem): void => {
      for (const { name } of failed) context.onFinding({ code: 'profiling-failed', benchmark: name, why })
    }
    const profiling = kindOf(unit).profiling(arms)
    if (typeof profiling === 'string') {
      obstacles.set(profiling, [...(obstacles.get(profiling) ?? []), ...own.map(({ name }) => name)])
      continue
    }
    try {
      context.onNotice(`profiling ${unit.name}`)
      const allowedMs = EACH_MS * own.length
      const missed = await profileUnit(
        arms,
        own,
        { profiling, trees: baseline.trees, pin, allowedMs },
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

function changeOf(benchmark: BenchmarkComparison, sides: Benchmark[][], gate: Gate): Change {
  const { name } = benchmark
  const { metric, base, ratio } = changeInTime(benchmark, gate.metrics) ?? {}
  const [before, after] = sides.map((all) => all.find((each) => each.name === name)?.replicates ?? [])
  const measured =
    metric?.kind === 'mean' && base && ratio
      ? [base, base * ratio]
      : [before, after].map((replicates) => median(valuesOf(replicates, MEAN)))
  return {
    name,
    measured,
    pairs: pairUp(before, after).map(([{ pair }]) => pair as string),
    warmupCalls: [before, after].map((all) =>
      median(all.map(({ conditions }) => conditions?.warmupCalls ?? 0)),
    ),
    pinned: after.every(({ turns }) => turns?.pinned !== false),
  }
}
