// One pair of profiled processes, which take turns on one core as in lockstep.
import { batchFor } from '../../harnesses/batching.js'
import { sum } from '../../statistics/descriptive.js'
import type { Profiled, Quota } from '../protocol.js'
import { pin, shuffled } from '../rounds/lockstep.js'
import { ScriptFailure, type ScriptProcess } from '../script-process.js'
import type { PairTimes } from './budget.js'

/** The leading side's turn takes about this many milliseconds. The other makes as many calls, or takes longer. */
const TURN = { ms: 4, mostForOther: 12 }

/** Sides whose speeds are within this ratio make the same calls. Others get the same time. */
const ALIKE = 2

const WARM_UP_TURN_MS = 20

/** Fewer show nothing of the noise. */
const FEWEST_TURNS = 3

const ENDLESS = Number.MAX_SAFE_INTEGER

/** Why a benchmark has no profile, where nothing has gone wrong. */
export class Unprofilable extends Error {}

export interface ProfiledTurnPlan {
  /** What the timed rounds measured on each side. */
  callMs: number[]
  /** How many calls they warmed up for. */
  warmupCalls: number[]
  pin: boolean
  /** Called once both have started. */
  divideTime(): PairTimes
}

/** Profiles a harness's task. The processes are then ready to be asked for their sources. */
export async function profileTasks(children: ScriptProcess[], plan: ProfiledTurnPlan): Promise<Profiled[]> {
  await Promise.all(children.map((child) => child.expect('ready')))
  const { warmUpMs, turnsMs, latest } = plan.divideTime()
  const slowestMs = Math.max(...plan.callMs)
  const alike = slowestMs < ALIKE * Math.min(...plan.callMs)
  const batches = plan.callMs.map((ms) => batchFor(alike ? slowestMs : ms))
  const call = async (side: number, samples: number, ms: number): Promise<Calls> => {
    const report = await children[side].ask({ type: 'turn', batch: batches[side], samples, ms }, 'called')
    if (report.ownDurations)
      throw new Unprofilable('it gives its own durations, which a profile does not see')
    return report
  }
  const warmAt = performance.now() + warmUpMs
  await Promise.all(
    children.map(async (_, side) => {
      let left = plan.warmupCalls[side]
      do left -= (await call(side, Math.ceil(left / batches[side]), WARM_UP_TURN_MS)).calls
      while (left > 0 && performance.now() + plan.callMs[side] < warmAt)
    }),
  )
  const ready = await Promise.all(children.map((child) => child.ask({ type: 'next' }, 'ready')))
  const ids = ready.map(({ thread }, side) => thread ?? children[side].pid)
  const pinned = (await pin(ids, false, plan.pin)) === undefined
  const end = Math.min(latest, performance.now() + turnsMs)
  for (let turns = 1, more = true; more; turns++) {
    const start = performance.now()
    const order = shuffled([0, 1])
    // A long call cannot be cut into turns. On one core, the system does that.
    if (pinned && slowestMs > 2 * TURN.mostForOther)
      await Promise.all(
        order.map((side) => call(side, alike || plan.callMs[side] === slowestMs ? 1 : ENDLESS, slowestMs)),
      )
    else {
      const { samples } = await call(order[0], ENDLESS, TURN.ms)
      await (alike ? call(order[1], samples, TURN.mostForOther) : call(order[1], ENDLESS, TURN.ms))
    }
    const nextEnd = 2 * performance.now() - start
    more = nextEnd < (turns < FEWEST_TURNS ? latest : end)
  }
  return Promise.all(children.map((child) => child.ask({ type: 'next' }, 'profile')))
}

interface Calls {
  samples: number
  calls: number
}

/** Profiles a script's own recorder loops, from their start, as they were measured. */
export async function profileLoops(children: ScriptProcess[], plan: ProfiledTurnPlan): Promise<Profiled[]> {
  await Promise.all(children.map((child) => child.expect('ready')))
  const { warmUpMs, turnsMs } = plan.divideTime()
  const end = performance.now() + warmUpMs + turnsMs
  const ids = children.map(({ pid }) => pid)
  await pin(ids, false, plan.pin)
  const profiles = new Map<ScriptProcess, Profiled>()
  const running = (): ScriptProcess[] => children.filter((child) => !profiles.has(child))
  while (running().length > 0 && performance.now() + sum(plan.callMs) < end) {
    let quota: Quota = { batch: 1, samples: ENDLESS, ms: TURN.ms }
    for (const child of shuffled(running())) {
      child.tell({ type: 'turn', ...quota })
      const report = await child.next()
      // Both stay at one place in the script.
      if (report?.type === 'iterated')
        quota = { batch: 1, samples: report.samples, ms: end - performance.now() }
      else if (report?.type === 'profile') profiles.set(child, report)
      else throw new ScriptFailure(child.side, 'exited without its profile', child.output)
    }
  }
  return Promise.all(children.map((child) => profiles.get(child) ?? child.ask({ type: 'next' }, 'profile')))
}
