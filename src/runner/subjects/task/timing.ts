// Times one task in a round's processes: once it is steady, or as it is written.
import type { ConditionsNote, PhasesNote, RetentionNote } from '../../../points/notes.js'
import { NS_PER_MS } from '../../../runtime/duration.js'
import { median } from '../../../statistics/descriptive.js'
import type { Done, Extras, Next, Turn } from '../../protocol.js'
import { interleave, type Player } from '../../rounds/interleave.js'
import { ScriptFailure } from '../../script-failure.js'
import type { RoundSettings } from '../kind.js'
import { measuredLengths, runAsWritten } from './as-written.js'
import { warmRivals } from './rival-warm-up.js'
import { warmInStep } from './shared-warm-up.js'
import { type Pace, planRivalTurns, planTurns, sitsOut, withSharedBatch } from './turn-length.js'
import type { Visit } from './walk.js'
import { findPaces, warmAgain, warmUpOf } from './warm-up.js'

/** What one process measured of a task. */
export interface Measured extends Pick<Done, 'allocation' | 'look' | 'result'> {
  samples: Float64Array
  phases?: PhasesNote['phases']
  turns: (Turn & { at: number })[]
  conditions: ConditionsNote
  retention?: RetentionNote
}

/** What a task's earlier rounds ask of this one. */
export interface Wish extends Pick<Next, 'countAllocations'> {
  /** What the last steady round found, for each arm. */
  paces?: Pace[]
  /** Whether all arms make the same calls, as they must where later tasks may see what those leave. */
  inStep: boolean
  extras?: Extras
}

/** The lists are in the order of the arms. */
export interface Timed {
  results: Measured[]
  /** For the next steady round. */
  paces?: Pace[]
  threaded: boolean
  /** Why the arms did not share a core. */
  unpinned?: string
  /** Set where they ran one after the other. */
  whole?: true
}

/** A task that was timed, and failed in the extra calls that count its allocations or look for growth. */
export class CountingFailure extends ScriptFailure {}

/** One process's warm-up. */
interface Warmed extends Pick<ConditionsNote, 'unsteady'> {
  calls: number
  ms: number
}

/** `start` is when the processes set out for this task. */
export async function timeSteady(
  visit: Visit,
  wish: Wish,
  settings: RoundSettings,
  start: number,
): Promise<Timed> {
  const { children, seating } = visit
  const areRivals = settings.group !== undefined
  await visit.begin({ warmUp: true, collect: wish.inStep || areRivals, ...wish.extras })
  const warm = areRivals ? warmRivals : wish.inStep ? warmShared : warmIsolated
  const { paces, warmed } = await warm(visit, wish, settings)
  const threaded = paces.some((pace) => pace.threaded)
  // A percentile needs more calls than a mean.
  const isBrisk = wish.inStep && !settings.gate.restsOn('percentile')
  const plan = areRivals
    ? planRivalTurns(paces, settings.longestMs)
    : planTurns(paces, performance.now() - start, settings.longestMs, { ...wish, isBrisk })
  const turns = children.map((): Measured['turns'] => [])
  let spentMs = 0
  const players = children.map(
    (child, i): Player<Turn | null> => ({
      ready: () => visit.beginRun(child, threaded),
      async turn(cycle): Promise<Turn | null> {
        if (sitsOut(plan, i, cycle)) return null
        const discard = cycle < plan.settling
        const turn = await child.ask({ type: 'turn', ...plan.quotas[i], discard }, 'turn')
        if (discard) return turn
        turns[i].push({ ...turn, at: Date.now() })
        spentMs += turn.busyMs
        return turn
      },
    }),
  )
  const more = (cycle: number): boolean => cycle < plan.settling + plan.turns && spentMs < plan.limitMs
  await interleave(players, { pin: seating, more })
  const timed = await finish(visit, wish, 'steady', { turns, warmed, threaded })
  const callMsOf = (own: Turn[]): number => median(own.map(({ busyMs, calls }) => busyMs / calls))
  return { ...timed, paces: paces.map((pace, i) => ({ ...pace, callMs: callMsOf(turns[i]) })) }
}

export async function timeAsWritten(visit: Visit, wish: Wish, settings: RoundSettings): Promise<Timed> {
  const { warmUp, run } = await runAsWritten(visit, measuredLengths(settings), 'timed', wish.extras)
  const warmed = visit.children.map(() => ({ calls: warmUp?.calls ?? 0, ms: warmUp?.spentMs ?? 0 }))
  return finish(visit, wish, settings.cold ? 'cold' : 'written', {
    turns: run.turns,
    warmed,
    threaded: run.threaded,
  })
}

async function warmShared(
  visit: Visit,
  wish: Wish,
  settings: RoundSettings,
): Promise<{ paces: Pace[]; warmed: Warmed[] }> {
  const { stride, paces } = await warmInStep(visit, wish.paces === undefined, settings)
  return {
    paces,
    warmed: paces.map(({ unsteady }) => ({ calls: stride.calls, ms: stride.spentMs, unsteady })),
  }
}

async function warmIsolated(
  { children }: Visit,
  wish: Wish,
  settings: RoundSettings,
): Promise<{ paces: Pace[]; warmed: Warmed[] }> {
  const warmUps = children.map(warmUpOf)
  if (wish.paces !== undefined) await warmAgain(warmUps, wish.paces, settings)
  const paces = wish.paces ?? withSharedBatch(await findPaces(warmUps, settings))
  const warmed = warmUps.map(({ calls, elapsedMs }, i) => ({
    calls,
    ms: elapsedMs,
    unsteady: wish.paces === undefined ? paces[i].unsteady : undefined,
  }))
  return { paces, warmed }
}

/** Ends the task's run, and collects its samples. */
async function finish(
  { children, seating, after }: Visit,
  { countAllocations }: Wish,
  way: ConditionsNote['way'],
  { turns, warmed, threaded }: { turns: Measured['turns'][]; warmed: Warmed[]; threaded: boolean },
): Promise<Timed> {
  const asked = children.map(
    (child) => child.ask({ type: 'next', countAllocations }, 'done') as Promise<Done>,
  )
  const answers = await Promise.all(asked).catch((error: unknown) => {
    throw countAllocations && error instanceof ScriptFailure
      ? new CountingFailure(error.side, error.failure, error.output)
      : error
  })
  const results = answers.map((answer, i): Measured => {
    const { samples, phases, emptyMs, concurrency, allocation, look, result } = answer
    const { calls, ms, unsteady } = warmed[i]
    return {
      samples: new Float64Array(new Uint8Array(Buffer.from(samples, 'base64')).buffer),
      phases,
      // A task with threads may be waiting for its own, and that is part of its cost.
      turns: threaded ? turns[i].map((turn) => ({ ...turn, lostMs: 0 })) : turns[i],
      conditions: {
        kind: 'conditions',
        warmupCalls: calls,
        warmupDuration: Math.round(ms * NS_PER_MS),
        unsteady,
        empty: emptyMs && emptyMs * NS_PER_MS,
        concurrency,
        way,
        after,
      },
      allocation,
      look,
      result,
    }
  })
  return { results, threaded, unpinned: seating.unpinned }
}
