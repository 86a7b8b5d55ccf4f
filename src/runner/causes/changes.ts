// After the timed rounds: chooses the benchmarks to profile, and says why some get no profile.
import { existsSync } from 'node:fs'
import type { ProfilingProblem } from '../../analysis/findings/run.js'
import { groupBy } from '../../interchange/groups.js'
import { benchmarksIn } from '../../recordings/load.js'
import { messageOf } from '../../runtime/errors.js'
import { listed, listedNames } from '../../text/lists.js'
import { comparedIn, contrastOf, type Unit } from '../arms.js'
import type { RunConfig } from '../config.js'
import type { Context } from '../context.js'
import type { Survey } from '../discovery/survey.js'
import { loadSides } from '../outcome.js'
import { ScriptFailure } from '../script-failure.js'
import { kindOf, teamsOf } from '../subjects/kinds.js'
import { measuredAlone, measuredInPairs } from './measured.js'
import type { Change, Profiling } from './plan.js'
import { profileUnit } from './unit.js'

/**
 * Profiles each benchmark that is `slower` or `faster`, or with `config.profile` every one: on both sides where that
 * can be done, and else in the head alone. Where profiling fails, it makes a finding and goes on.
 */
export async function profileChanges(
  { base, head, units }: Survey,
  config: RunConfig,
  context: Context,
): Promise<void> {
  const tried = new Set<string>()
  /** By benchmark, what it lacks and why. */
  const obstacles = new Map<string, [lacking: string, reason: string]>()
  const profile = async (team: Unit[], names: string[], all: Change[], lacking: string): Promise<void> => {
    const own = all.filter(({ name }) => names.includes(name) && !tried.has(name))
    const groups = own.length === 0 ? [] : kindOf(team[0]).profiling(team, own, config.isolate)
    for (const { changes, how } of groups) {
      if (typeof how === 'string') {
        for (const { name, changed } of changes)
          if (changed || lacking !== 'causes') obstacles.set(name, [lacking, how])
        continue
      }
      for (const { name } of changes) tried.add(name)
      await profileGroup(changes, how, config, context)
    }
  }
  if (base !== undefined) {
    const sides = await loadSides(base, head, () => {})
    const wanted = measuredInPairs(sides.base, sides.head, config.gate).filter(
      ({ changed }) => changed || config.profile,
    )
    for (const team of teamsOf(units.filter(contrastOf), config.isolate))
      await profile(team, team.flatMap(comparedIn), wanted, 'causes')
  }
  if (config.profile && existsSync(head.out)) {
    const wanted = measuredAlone(await benchmarksIn(head.out))
    for (const unit of units.flatMap(headUnitsOf))
      await profile([unit], unit.arms[0].benchmarks, wanted, 'profile')
  }
  for (const same of groupBy([...obstacles], ([, why]) => why.join()).values()) {
    const [[, [lacking, reason]]] = same
    context.onNotice(`no ${lacking} for ${listedNames(same.map(([name]) => name))}: ${reason}`)
  }
}

/** A unit for each of the head's arms. Rivals have several. */
function headUnitsOf({ name, arms }: Unit): Unit[] {
  return arms
    .filter(({ program }) => program.side.role === 'head')
    .map((arm) => ({ name: arm.kind === 'task' ? arm.benchmarks[0] : name, arms: [arm] }))
}

async function profileGroup(
  changes: Change[],
  profiling: Profiling,
  config: RunConfig,
  context: Context,
): Promise<void> {
  const fail = (failed: Change[], why: ProfilingProblem): void => {
    for (const { name } of failed) context.onFinding({ code: 'profiling-failed', benchmark: name, why })
  }
  try {
    context.onNotice(`profiling ${listed(changes.map(({ name }) => name))}`)
    fail(await profileUnit(changes, profiling, config, context), { kind: 'not-reached' })
  } catch (error) {
    context.signal.throwIfAborted()
    if (error instanceof ScriptFailure)
      fail(changes, { kind: 'failure', side: error.side.role, failure: error.failure })
    else fail(changes, { kind: 'error', message: messageOf(error) })
  }
}
