// Warms the processes of one round, side by side. The first round finds out how much a task needs.

import { batchFor } from '../../harnesses/batching.js'
import type { ConditionsNote } from '../../points/notes.js'
import { sum } from '../../statistics/descriptive.js'
import type { Quota, WarmUpTurn } from '../protocol.js'
import {
  callsToWarm,
  isCompiling,
  recentCallMs,
  trendOf,
  usualBackground,
  wasCompiling,
} from './steady-state.js'
import { type Pace, sharesCalls } from './turn-length.js'

const TURN_MS = 20

/** The first round warms up for at least this long, since a speed can hold for a while and then drop. */
const SHORTEST_SEARCH_MS = 1000

/** From here on, busy threads alone no longer keep it going: they may be the task's own. */
const COMPILER_WAIT_MS = 2000

/** Later rounds make up to this share of calls more, so that no periodic cost always falls into their turns. */
const JITTER = 0.2

/** Where other threads use more than this share of an async task's time, it works in the thread pool. */
const POOLED = 0.8

export interface WarmUpOptions {
  /** The user's choice, in place of ours. */
  warmupMs?: number
  /** The most that our choice may be. */
  longestWarmupMs: number
  /** Whether the sides make the same calls in `warmupMs`, where each would make as many as it can. */
  inStep?: boolean
}

/** One process as it warms up. */
export class WarmUp {
  readonly turns: WarmUpTurn[] = []
  calls = 0
  /** Since it began. */
  elapsedMs = 0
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
    samples = Number.MAX_SAFE_INTEGER,
    ms = TURN_MS,
  }: Partial<Quota> = {}): Promise<void> {
    const start = this.now()
    const turn = await this.take({ batch, samples, ms })
    this.elapsedMs += this.now() - start
    this.turns.push(turn)
    this.calls += turn.calls
  }
}

/** Warms up the first round's processes, and returns what the later ones should do. */
export async function findPaces(sides: WarmUp[], options: WarmUpOptions): Promise<Pace[]> {
  const { warmupMs, longestWarmupMs, inStep } = options
  if (warmupMs !== undefined) {
    await (inStep ? warmInStep : warmFor)(sides, warmupMs)
    return sides.map((side) => paceOf(side, undefined))
  }
  const open = new Set(sides)
  return Promise.all(
    sides.map(async (side) => {
      await side.turn()
      // The first call may load what the others use.
      const deadline = side.elapsedMs + longestWarmupMs
      do await side.turn()
      while (side.elapsedMs < deadline && (side.elapsedMs < SHORTEST_SEARCH_MS || unsteadiness(side)))
      // Too few turns to tell a trend from noise are no ground for a warning.
      const unsteady = side.turns.length >= 4 ? unsteadiness(side) : undefined
      open.delete(side)
      // It keeps step with the other side, unless that could hold the round up.
      while (open.size > 0 && recentCallMs(side.turns) < TURN_MS) await side.turn()
      return paceOf(side, unsteady)
    }),
  )
}

/** Warms up a later round's processes: for the calls that the first needed, and until the compiler rests. */
export async function warmAgain(
  sides: WarmUp[],
  paces: Pace[],
  { warmupMs, longestWarmupMs }: WarmUpOptions,
  random: () => number = Math.random,
): Promise<void> {
  if (warmupMs !== undefined) return warmFor(sides, warmupMs, paces)
  const shared = sharesCalls(paces)
  const jitter = 1 + JITTER * random()
  const most = Math.max(...paces.map(({ warmupCalls }) => warmupCalls))
  await Promise.all(
    sides.map(async (side, i) => {
      const { batch, warmupCalls } = paces[i]
      const calls = Math.round((shared ? most : warmupCalls) * jitter)
      while (side.calls < calls && side.elapsedMs < 2 * longestWarmupMs)
        await side.turn({ batch, samples: Math.ceil((calls - side.calls) / batch) })
    }),
  )
  const callMs = Math.max(...paces.map((pace) => pace.callMs))
  const waitMs = Math.min(longestWarmupMs, COMPILER_WAIT_MS)
  while (
    sides.some(({ turns, elapsedMs }, i) => elapsedMs < waitMs && isCompiling(turns, paces[i].background))
  ) {
    await Promise.all(
      sides.map((side, i) => {
        const { batch } = paces[i]
        return side.turn(
          shared ? { batch, samples: Math.ceil(TURN_MS / callMs / batch), ms: 10 * TURN_MS } : { batch },
        )
      }),
    )
  }
}

async function warmFor(sides: WarmUp[], ms: number, paces?: Pace[]): Promise<void> {
  await Promise.all(
    sides.map(async (side, i) => {
      do await side.turn({ batch: paces?.[i].batch, ms: Math.min(TURN_MS, ms - side.elapsedMs) })
      while (side.elapsedMs < ms)
    }),
  )
}

/** In a short time, one side can make three times the calls of the other, and V8 has then compiled more of it. */
async function warmInStep(sides: WarmUp[], ms: number): Promise<void> {
  let quota: Partial<Quota> = { samples: 1 }
  for (;;) {
    await Promise.all(sides.map((side) => side.turn(quota)))
    const leftMs = ms - Math.max(...sides.map(({ elapsedMs }) => elapsedMs))
    if (leftMs <= 0) return
    const callMs = Math.max(...sides.map(({ turns }) => recentCallMs(turns.slice(-1))))
    const batch = Math.min(...sides.map((side) => side.batch))
    quota = { batch, samples: Math.ceil(Math.min(TURN_MS, leftMs) / callMs / batch), ms: 4 * TURN_MS }
  }
}

function unsteadiness({ turns, elapsedMs }: WarmUp): ConditionsNote['unsteady'] {
  const compiling = elapsedMs < COMPILER_WAIT_MS && (isCompiling(turns) || wasCompiling(turns))
  return trendOf(turns) ?? (compiling ? 'speeding' : undefined)
}

function paceOf({ turns, batch }: WarmUp, unsteady: ConditionsNote['unsteady']): Pace {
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
