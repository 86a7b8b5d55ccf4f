// After the timed rounds: chooses the benchmarks to profile, and gives them their time.
import { changedInTime, changeInTime } from '../../analysis/causes/explain.js'
import type { Benchmark } from '../../analysis/measurements.js'
import { MEAN } from '../../analysis/metrics.js'
import { valuesOf } from '../../analysis/process-figures.js'
import { type BenchmarkComparison, compareBenchmarks } from '../../analysis/verdicts/comparison.js'
import type { Gate } from '../../analysis/verdicts/gate.js'
import { pairUp } from '../../analysis/verdicts/pairs.js'
import { loadRun } from '../../recordings/load.js'
import { messageOf } from '../../runtime/errors.js'
import { median } from '../../statistics/descriptive.js'
import { listedNames } from '../../text/lists.js'
import type { Survey } from '../discovery/survey.js'
import type { Unit } from '../plan.js'
import { ScriptFailure } from '../script-process.js'
import type { Limits } from '../side.js'
import { Unprofilable } from './turns.js'
import { type Change, profileUnit } from './unit.js'

/** The time for one benchmark, which comes on top of the budget. */
const EACH_MS = 4700

interface Options extends Limits {
  gate: Gate
  pin: boolean
  onNotice(message: string): void
  onWarning(message: string): void
}

/** Profiles each benchmark that is `slower` or `faster`. Only an interruption makes it throw. */
export async function profileChanges({ baseline, sides, units }: Survey, options: Options): Promise<void> {
  if (baseline === undefined) return
  const reasons = new Map<string, string[]>()
  const skip = (changes: Change[], reason: string): void => {
    for (const { name } of changes) reasons.set(reason, [...(reasons.get(reason) ?? []), name])
  }
  // A side without a recording has nothing to explain, and the comparison will say so.
  const changes = await findChanges(sides[1].out, sides[0].out, options.gate).catch(() => [])
  const chosen = new Map<Unit, Change[]>()
  for (const change of changes) {
    const unit = units.find((each) => each.members.length === 2 && namesOf(each).includes(change.name))
    if (unit === undefined) continue
    const obstacle = obstacleTo(unit)
    if (obstacle !== undefined) skip([change], obstacle)
    else chosen.set(unit, [...(chosen.get(unit) ?? []), change])
  }
  for (const [unit, own] of chosen) {
    options.onNotice(`profiling ${unit.name}`)
    try {
      const missed = await profileUnit(unit, own, {
        ...options,
        trees: baseline.trees,
        allowedMs: EACH_MS * own.length,
      })
      skip(missed, 'it did not run on its own within the time for profiling')
    } catch (error) {
      options.signal.throwIfAborted()
      const subject = error instanceof ScriptFailure ? `the ${error.side.role} ` : ''
      if (error instanceof Unprofilable) skip(own, error.message)
      else options.onWarning(`${unit.name} could not be profiled: ${subject}${messageOf(error)}`)
    }
  }
  for (const [reason, names] of reasons) options.onNotice(`no causes for ${listedNames(names)}: ${reason}`)
}

function namesOf({ name, members: [{ script }] }: Unit): string[] {
  return script.isCommand ? [name] : (script.recorded?.names ?? [name])
}

function obstacleTo({ members }: Unit): string | undefined {
  if (members.some(({ script }) => script.isCommand)) return 'a command cannot be profiled'
  const takesTurns = members.every(({ task, script }) => task !== undefined || script.recorded?.sequential)
  return takesTurns ? undefined : 'a loop that cannot take turns is not profiled'
}

/** It judges the stored files, as the report will. */
async function findChanges(basePath: string, headPath: string, gate: Gate): Promise<Change[]> {
  const quietly = { onWarning: (): void => {} }
  const [base, head] = [await loadRun([basePath], quietly), await loadRun([headPath], quietly)]
  return changedInTime(compareBenchmarks(base, head, gate)).map((benchmark) =>
    changeOf(benchmark, [base.benchmarks, head.benchmarks], gate),
  )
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
