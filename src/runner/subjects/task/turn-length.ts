// How many calls a task makes in a turn, and how many turns in a round.
import { LONG_PAIR } from '../../../analysis/verdicts/rare-costs.js'
import type { ConditionsNote } from '../../../points/notes.js'
import { mean, sum } from '../../../statistics/descriptive.js'
import type { Quota } from '../../protocol.js'

const TURN_MS = 1

/** A process is measured for at least this many milliseconds. Fresh processes tell more than long ones. */
const SHORTEST_MS = 80

/** The same after a short warm-up, which leaves more to even out, and its turn: each costs the runner a share of a core. */
const BRISK_MS = { shortest: 120, turn: 2 }

/** And for this share of the time that it took to start and to warm up, up to `USUAL_MS`. */
const SHARE_OF_PREPARATION = 0.15
const USUAL_MS = 200

/** And where its time allows, for this many turns, and for the calls of a long pair. */
const TURNS = 16

/** Sides whose speeds are within this ratio make the same calls, so that they compile and collect alike. */
const ALIKE = 1.5

/** What the rounds so far have shown of a task on one side. */
export interface Pace {
  /** Milliseconds a call, with its hooks. */
  callMs: number
  batch: number
  batchable: boolean
  /** Whether it uses worker threads, child processes or much of the thread pool. */
  threaded: boolean
  /** The CPU time of other threads once it is warm, as a share of its own time. */
  background: number
  warmupCalls: number
  unsteady: ConditionsNote['unsteady']
}

export interface TurnPlan {
  /** For each side. */
  quotas: Quota[]
  turns: number
  /** Turns to take first and to discard, while the caches fill after the move to one core. */
  settling: number
  /** Where all sides together have taken this long, the task has slowed down, and the round ends. */
  limitMs: number
  /** For each side, the cycles from one of its turns to the next. By default it has a turn in each. */
  periods?: number[]
}

/** Whether the side at this index has no turn in a cycle. */
export function sitsOut({ periods, settling }: TurnPlan, side: number, cycle: number): boolean {
  return (cycle - settling) % (periods?.[side] ?? 1) !== 0
}

/** Whether calls of these milliseconds are alike enough for all sides to make as many. */
export function areAlike(times: number[]): boolean {
  return Math.max(...times) < ALIKE * Math.min(...times)
}

/** Gives both sides one batch size where that is possible, so that the clock's cost weighs on both alike. */
export function withSharedBatch(paces: Pace[]): Pace[] {
  const batch = Math.max(...paces.map((pace) => pace.batch))
  return paces.map((pace) => (pace.batchable && batch * pace.callMs < TURN_MS ? { ...pace, batch } : pace))
}

/**
 * A round is a number of calls and not a time, so that a slow call does not cut short the round that it is in.
 * `inStep`, the sides make the same calls whatever their speeds. A brisk round leaves rare costs to the run as written.
 */
export function planTurns(
  paces: Pace[],
  preparationMs: number,
  longestMs: number,
  { inStep = false, isBrisk = false } = {},
): TurnPlan {
  const times = paces.map(({ callMs }) => callMs)
  const shared = areAlike(times) ? mean(times) : inStep ? Math.max(...times) : undefined
  const quotas = paces.map(({ callMs, batch }) => ({
    batch,
    samples: Math.max(1, Math.round((isBrisk ? BRISK_MS.turn : TURN_MS) / (shared ?? callMs) / batch)),
    ms: longestMs,
  }))
  const calls = quotas.map(({ batch, samples }) => batch * samples)
  const turnMs = mean(paces.map(({ callMs }, side) => callMs * calls[side]))
  const affordable = Math.max(1, Math.floor(longestMs / turnMs))
  const forRareCalls = isBrisk ? 0 : Math.ceil(LONG_PAIR.calls / Math.min(...calls))
  const wantedMs = Math.max(
    isBrisk ? BRISK_MS.shortest : SHORTEST_MS,
    Math.min(USUAL_MS, SHARE_OF_PREPARATION * preparationMs),
  )
  const turns = Math.min(
    affordable,
    Math.max(TURNS, Math.ceil(wantedMs / turnMs), forRareCalls <= affordable ? forRareCalls : 0),
  )
  const limitMs = paces.length * Math.max(longestMs, 4 * turns * turnMs)
  return { quotas, turns, settling: Math.min(5, Math.floor(turns / 10)), limitMs }
}

/**
 * Gives each rival turns of the same time, whatever its speed. One whose single call outlasts several such turns sits
 * out as many cycles, so that it neither lengthens the round nor takes the turns of the fast ones.
 */
export function planRivalTurns(paces: Pace[], longestMs: number): TurnPlan {
  const quotas = paces.map(({ callMs, batch }) => ({
    batch,
    samples: Math.max(1, Math.round(BRISK_MS.turn / callMs / batch)),
    ms: longestMs,
  }))
  const lengths = quotas.map(({ batch, samples }, i) => batch * samples * paces[i].callMs)
  const turnMs = Math.max(BRISK_MS.turn, Math.min(...lengths))
  const turns = Math.max(
    1,
    Math.min(Math.floor(longestMs / turnMs), Math.max(TURNS, Math.ceil(SHORTEST_MS / turnMs))),
  )
  const periods = lengths.map((ms) => Math.max(1, Math.floor(ms / turnMs)))
  const limitMs = sum(lengths.map((ms, i) => Math.max(longestMs, 4 * ms * Math.ceil(turns / periods[i]))))
  return { quotas, turns, settling: Math.min(2, Math.floor(turns / 10)), limitMs, periods }
}
