// Warms a task that has its processes to itself. The first round finds out how much a task needs.

import { batchFor } from '../../../harnesses/batching.js'
import type { ConditionsNote } from '../../../points/notes.js'
import { randomBelow } from '../../../runtime/ids.js'
import { sum } from '../../../statistics/descriptive.js'
import { type Quota, UNLIMITED, type WarmUpTurn } from '../../protocol.js'
import { interleave } from '../../rounds/interleave.js'
import type { ScriptProcess } from '../../script-process.js'
import type { RoundSettings } from '../kind.js'
import {
  COMPILER_WAIT_MS,
  callsToWarm,
  isCompiling,
  recentCallMs,
  trendOf,
  usualBackground,
  wasCompiling,
} from './steady-state.js'
import { areAlike, type Pace } from './turn-length.js'

const TURN_MS = 20

/** The first round warms up for at least this long, since a speed can hold for a while and then drop. */
const SHORTEST_SEARCH_MS = 1000

/** Later rounds make up to this share of calls more, so that no periodic cost always falls into their turns. */
const JITTER = 0.2

/** Where other threads use more than this share of an async task's time, it works in the thread pool. */
const POOLED = 0.8

type WarmUpOptions = Pick<RoundSettings, 'warmupMs' | 'longestWarmupMs'>

/** Gives the quota of a side's next turn, or nothing once that side is warm. */
type Policy = (side: WarmUp, index: number) => Partial<Quota> | undefined

/** One process as it warms up. */
export class WarmUp {
  readonly turns: WarmUpTurn[] = []
  calls = 0
  /** Since it began. */
  elapsedMs = 0
  firstTurnMs = 0
  private readonly take: (quota: Quota) => Promise<WarmUpTurn>
  private readonly now: () => number

  constructor(take: (quota: Quota) => Promise<WarmUpTurn>, now: () => number) {
    this.take = take
    this.now = now
  }

  /** Goes by the fastest turn, so that a task is not timed one call at a time for having been cold. */
  get batch(): number {
    const callMs = Math.min(...this.turns.map(({ ms, calls }) => ms / calls))
    return this.turns.at(-1)?.batchable ? batchFor(callMs) : 1
  }

  async turn({
    batch = this.batch,
    samples = UNLIMITED,
    ms = TURN_MS,
  }: Partial<Quota> = {}): Promise<WarmUpTurn> {
    const start = this.now()
    const turn = await this.take({ batch, samples, ms })
    this.elapsedMs += this.now() - start
    if (this.turns.push(turn) === 1) this.firstTurnMs = this.elapsedMs
    this.calls += turn.calls
    return turn
  }
}

/** The warm-up of a process that is ready for it. */
export function warmUpOf(child: ScriptProcess): WarmUp {
  return new WarmUp(
    (quota) => child.ask({ type: 'turn', ...quota }, 'turn') as Promise<WarmUpTurn>,
    () => performance.now(),
  )
}

/** Warms up the first round's processes, and returns what the later ones should do. */
export async function findPaces(sides: WarmUp[], options: WarmUpOptions): Promise<Pace[]> {
  const { warmupMs, longestWarmupMs } = options
  const trends = new Map<WarmUp, ConditionsNote['unsteady']>()
  if (warmupMs === undefined) await warm(sides, untilSteady(sides, longestWarmupMs, trends))
  else await warm(sides, forTime(warmupMs))
  return sides.map((side) => paceOf(side, trends.get(side)))
}

/** Warms up a later round's processes: for the calls that the first needed, and until the compiler rests. */
export async function warmAgain(
  sides: WarmUp[],
  paces: Pace[],
  { warmupMs, longestWarmupMs }: WarmUpOptions,
  random: number = randomBelow(1000) / 1000,
): Promise<void> {
  if (warmupMs !== undefined) return warm(sides, forTime(warmupMs, paces))
  const times = paces.map(({ callMs }) => callMs)
  const shared = areAlike(times)
  const most = Math.max(...paces.map(({ warmupCalls }) => warmupCalls))
  await warmForCalls(sides, (i) => ({
    batch: paces[i].batch,
    calls: Math.round((shared ? most : paces[i].warmupCalls) * (1 + JITTER * random)),
    mostMs: 2 * longestWarmupMs,
  }))
  const waitMs = Math.min(longestWarmupMs, COMPILER_WAIT_MS)
  await warm(sides, (_, i) => {
    const { batch } = paces[i]
    if (
      !sides.some(({ turns, elapsedMs }, j) => elapsedMs < waitMs && isCompiling(turns, paces[j].background))
    )
      return undefined
    return shared
      ? { batch, samples: Math.ceil(TURN_MS / Math.max(...times) / batch), ms: 10 * TURN_MS }
      : { batch }
  })
}

/** Has each side make its goal's `calls`. After its first turn, it stops once it has taken `mostMs`. */
export function warmForCalls(
  sides: WarmUp[],
  goalOf: (index: number) => { batch: number; calls: number; mostMs: number },
): Promise<void> {
  return warm(sides, (side, i) => {
    const { batch, calls, mostMs } = goalOf(i)
    const isOver = side.calls >= calls || (side.calls > 0 && side.elapsedMs >= mostMs)
    return isOver ? undefined : { batch, samples: Math.ceil((calls - side.calls) / batch) }
  })
}

/** Gives the sides turns at the same time, for as long as the policy has any and memory lasts. */
async function warm(sides: WarmUp[], policy: Policy): Promise<void> {
  const players = sides.map((side, i) => ({
    async turn(): Promise<WarmUpTurn | undefined> {
      const quota = sides.some(({ turns }) => turns.at(-1)?.crowded) ? undefined : policy(side, i)
      return quota && side.turn(quota)
    },
  }))
  await interleave(players, { together: () => true })
}

/** Goes on until a side's speed is steady, and enters in `trends` how each side ended. */
function untilSteady(
  sides: WarmUp[],
  longestMs: number,
  trends: Map<WarmUp, ConditionsNote['unsteady']>,
): Policy {
  const isOver = (side: WarmUp): boolean => {
    const { turns, elapsedMs, firstTurnMs } = side
    if (turns.length < 2) return false
    // The first turn does not count against the limit: its call may load what the others use.
    return elapsedMs >= firstTurnMs + longestMs || (elapsedMs >= SHORTEST_SEARCH_MS && !unsteadiness(side))
  }
  return (side) => {
    // Too few turns to tell a trend from noise are no ground for a warning.
    for (const each of sides)
      if (!trends.has(each) && isOver(each))
        trends.set(each, each.turns.length >= 4 ? unsteadiness(each) : undefined)
    // A side that is steady keeps step with the others, unless that could hold the round up.
    const keepsStep = (): boolean => trends.size < sides.length && recentCallMs(side.turns) < TURN_MS
    return !trends.has(side) || keepsStep() ? {} : undefined
  }
}

function forTime(ms: number, paces?: Pace[]): Policy {
  return ({ elapsedMs }, i) =>
    elapsedMs < ms ? { batch: paces?.[i].batch, ms: Math.min(TURN_MS, ms - elapsedMs) } : undefined
}

function unsteadiness({ turns, elapsedMs }: WarmUp): ConditionsNote['unsteady'] {
  const compiling = elapsedMs < COMPILER_WAIT_MS && (isCompiling(turns) || wasCompiling(turns))
  return trendOf(turns) ?? (compiling ? 'speeding' : undefined)
}

export function paceOf(
  { turns, batch }: Pick<WarmUp, 'turns' | 'batch'>,
  unsteady: ConditionsNote['unsteady'],
): Pace {
  const { batchable, awaited, threaded } = turns[turns.length - 1]
  const background = usualBackground(turns)
  return {
    callMs: recentCallMs(turns),
    batch,
    batchable,
    threaded: threaded || (awaited && background > POOLED),
    background,
    // More calls would only take a task that keeps slowing down further from where it began.
    warmupCalls:
      unsteady === 'slowing' ? sum(turns.slice(0, 3).map(({ calls }) => calls)) : callsToWarm(turns),
    unsteady,
  }
}
