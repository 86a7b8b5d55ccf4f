// Profiles a script's tasks in one process for each arm. Two take turns on one core, as when they were timed.
import { batchFor } from '../../../harnesses/batching.js'
import { groupBy } from '../../../interchange/groups.js'
import { NS_PER_MS } from '../../../runtime/duration.js'
import type { TaskArm, Unit } from '../../arms.js'
import type { PairTimes } from '../../causes/budget.js'
import {
  type Change,
  isLarge,
  PROFILED_TURN_MS,
  type ProfilePlan,
  type Profiling,
} from '../../causes/plan.js'
import { type Profiled, type ProfiledCalls, type Turn, UNLIMITED } from '../../protocol.js'
import { interleave, type Player } from '../../rounds/interleave.js'
import type { Cast } from '../../rounds/order.js'
import { Seating } from '../../rounds/pinning.js'
import { runAsWritten, unmeasuredLengths } from './as-written.js'
import { armsOf, lineupOf, type Stop } from './lineup.js'
import { areAlike } from './turn-length.js'
import { purposeOf, type Visit, walk } from './walk.js'
import { warmForCalls, warmUpOf } from './warm-up.js'

/** A process that makes as many calls as the one before it may take this many milliseconds for them. */
const FOLLOWING_MS = 3 * PROFILED_TURN_MS

/** Fewer show nothing of the noise. */
const FEWEST_TURNS = 3

/** To have those, the turns may take so many times as long as they should. */
const OVERRUN = 4

/** Tasks are profiled together where they were judged in the same way. Those that need causes keep their time to themselves. */
export function taskProfiling(
  team: Unit<TaskArm>[],
  changes: Change[],
  isolate: boolean,
): { changes: Change[]; how: Profiling | string }[] {
  const units = new Map(team.map((unit) => [unit.name, unit]))
  const unitOf = ({ name }: Change): Unit<TaskArm> => units.get(name) as Unit<TaskArm>
  const groups = groupBy(changes, (change) => {
    if (unitOf(change).arms.some(({ program, task }) => program.stating.includes(task))) return 'stating'
    return change.way === 'cold' ? change : `${change.way} ${change.pinned} ${change.changed}`
  })
  return [...groups].map(([key, own]) => {
    if (key === 'stating')
      return { changes: own, how: 'it gives its own durations, which a profile does not see' }
    const stops = lineupOf(own.map(unitOf), isolate).filter(({ unit }) => unit || own[0].way === 'written')
    return { changes: own, how: profilingOf(armsOf(team[0]), stops, own) }
  })
}

function profilingOf(arms: TaskArm[], stops: Stop[], changes: Change[]): Profiling {
  return {
    launches: arms.map(({ program }, i) => ({ script: program, purpose: purposeOf(stops, i, 'profiler') })),
    length: changes.every(isLarge) ? 'short' : 'usual',
    profile: (cast, plan) => profileTasks(cast, stops, changes, plan),
    async namer(side): Promise<(calls: ProfiledCalls) => string | undefined> {
      const names = new Map<unknown, string | undefined>(
        stops.map(({ tasks, unit }) => [tasks[side], unit?.name]),
      )
      return ({ task }) => names.get(task)
    },
  }
}

async function profileTasks(
  cast: Cast,
  stops: Stop[],
  changes: Change[],
  plan: ProfilePlan,
): Promise<Profiled[]> {
  const { children } = cast
  const times = plan.divideTime()
  const warmUpMs = times.warmUpMs / changes.length
  // Only a cause may lie in the last of the calls that a script states.
  const brief = !changes[0].changed
  const halt = await walk(cast, stops, new Seating(plan.pin), async (visit, { unit }) => {
    const change = changes.find(({ name }) => name === unit?.name)
    const turnsMs = Math.max(
      times.turnsMs / changes.length,
      change?.changed ? children.length * change.timedMs : 0,
    )
    const lengths = { warmUpMs, runMs: turnsMs / children.length, brief, cold: change?.way === 'cold' }
    if (change === undefined) await runAsWritten(visit, unmeasuredLengths(lengths), 'unmeasured')
    else if (change.way !== 'steady') await runAsWritten(visit, lengths, 'timed')
    else await profileSteady(visit, change, { warmUpMs, turnsMs })
    if (!visit.isLast) await visit.leave()
  })
  if (halt !== undefined) throw halt.error
  return Promise.all(children.map((child) => child.ask({ type: 'next', last: true }, 'profile')))
}

async function profileSteady(visit: Visit, change: Change, { warmUpMs, turnsMs }: PairTimes): Promise<void> {
  const { children, arms, seating } = visit
  const callMs = arms.map((arm) => change.measured[arm] / NS_PER_MS)
  const slowestMs = Math.max(...callMs)
  const alike = areAlike(callMs)
  const batches = callMs.map((ms) => batchFor(alike ? slowestMs : ms))
  await visit.begin({ warmUp: true, collect: change.changed })
  await warmForCalls(children.map(warmUpOf), (i) => ({
    batch: batches[i],
    calls: Math.max(1, change.warmupCalls[arms[i]]),
    mostMs: warmUpMs - callMs[i],
  }))

  let atOnce = false
  const quotaOf = (i: number, lead: Turn | undefined): { samples: number; ms: number } => {
    if (atOnce) return { samples: alike || callMs[i] === slowestMs ? 1 : UNLIMITED, ms: slowestMs }
    return alike && lead
      ? { samples: lead.samples, ms: FOLLOWING_MS }
      : { samples: UNLIMITED, ms: PROFILED_TURN_MS }
  }
  const players = children.map(
    (child, i): Player<Turn> => ({
      ready: () => visit.beginRun(child),
      turn: (_, lead) => child.ask({ type: 'turn', batch: batches[i], ...quotaOf(i, lead) }, 'turn'),
    }),
  )
  let [start, began] = [0, 0]
  await interleave(players, {
    pin: seating,
    // A long call cannot be cut into turns. On one core, the system does that.
    together(pinned) {
      atOnce = pinned && slowestMs > 2 * FOLLOWING_MS
      return atOnce
    },
    more(cycle) {
      const [before, now] = [began, performance.now()]
      began = now
      if (cycle === 0) start = now
      return cycle === 0 || 2 * now - before < start + (cycle < FEWEST_TURNS ? OVERRUN : 1) * turnsMs
    },
  })
}
