// Profiles a harness's task: its processes warm up, and take turns on one core as when they were timed.
import { batchFor } from '../../../harnesses/batching.js'
import type { TaskArm } from '../../arms.js'
import { PROFILED_TURN_MS, type ProfilePlan } from '../../causes/plan.js'
import { type Profiled, type Turn, UNLIMITED } from '../../protocol.js'
import { interleave, type Player } from '../../rounds/interleave.js'
import type { ScriptProcess } from '../../script-process.js'
import type { Profiling } from '../kind.js'
import { beginRun, warmUpOf } from './stages.js'
import { areAlike } from './turn-length.js'
import { warmForCalls } from './warm-up.js'

/** A process that makes as many calls as the one before it may take this many milliseconds for them. */
const FOLLOWING_MS = 3 * PROFILED_TURN_MS

/** Fewer show nothing of the noise. */
const FEWEST_TURNS = 3

export function taskProfiling(arms: TaskArm[]): Profiling<TaskArm> | string {
  if (arms.some(({ program, task }) => program.stating.includes(task)))
    return 'it gives its own durations, which a profile does not see'
  return { purposeOf: ({ task }) => ({ mode: 'task', task, instrument: 'profiler' }), profile: profileTasks }
}

async function profileTasks(children: ScriptProcess[], plan: ProfilePlan): Promise<Profiled[]> {
  const warmUps = await Promise.all(children.map(warmUpOf))
  const { warmUpMs, turnsMs, latest } = plan.divideTime()
  const slowestMs = Math.max(...plan.callMs)
  const alike = areAlike(plan.callMs)
  const batches = plan.callMs.map((ms) => batchFor(alike ? slowestMs : ms))
  await warmForCalls(warmUps, (i) => ({
    batch: batches[i],
    calls: Math.max(1, plan.warmupCalls[i]),
    mostMs: warmUpMs - plan.callMs[i],
  }))

  let atOnce = false
  const quotaOf = (i: number, lead: Turn | undefined): { samples: number; ms: number } => {
    if (atOnce) return { samples: alike || plan.callMs[i] === slowestMs ? 1 : UNLIMITED, ms: slowestMs }
    return alike && lead
      ? { samples: lead.samples, ms: FOLLOWING_MS }
      : { samples: UNLIMITED, ms: PROFILED_TURN_MS }
  }
  const players = children.map(
    (child, i): Player<Turn, Profiled> => ({
      ready: () => beginRun(child),
      turn: (_, lead) => child.ask({ type: 'turn', batch: batches[i], ...quotaOf(i, lead) }, 'turn'),
      finish: () => child.ask({ type: 'next' }, 'profile'),
    }),
  )
  let [end, began] = [latest, 0]
  const { results } = await interleave(players, {
    pin: plan.pin,
    // A long call cannot be cut into turns. On one core, the system does that.
    together(pinned) {
      atOnce = pinned && slowestMs > 2 * FOLLOWING_MS
      return atOnce
    },
    more(cycle) {
      const [before, now] = [began, performance.now()]
      began = now
      if (cycle === 0) end = Math.min(latest, now + turnsMs)
      return cycle === 0 || 2 * now - before < (cycle < FEWEST_TURNS ? latest : end)
    },
  })
  return results
}
