import { mkdtempSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import type { AllocationNote, ConditionsNote, PhasesNote } from '../../points/notes.js'
import { NS_PER_MS } from '../../runtime/duration.js'
import { median } from '../../statistics/descriptive.js'
import type { UnitSide } from '../plan.js'
import type { Turn } from '../protocol.js'
import { ScriptFailure, ScriptProcess } from '../script-process.js'
import type { Limits } from '../side.js'
import { pinTogether } from './pinning.js'
import { type Pace, planTurns, type TurnPlan, withSharedBatch } from './turn-length.js'
import { drawEngine, PLAIN_ENGINE } from './v8-flags.js'
import { findPaces, WarmUp, type WarmUpOptions, warmAgain } from './warm-up.js'

export interface RoundOptions extends Limits, WarmUpOptions {
  /** The most milliseconds to measure one process for. */
  longestMs: number
  pin: boolean
  /** Whether to count allocations after the turns. By default they are counted. */
  countAllocations?: boolean
}

/** What one process measured. */
export interface Measured {
  batch: number
  samples: Float64Array
  phases?: PhasesNote['phases']
  turns: (Turn & { at: number })[]
  conditions: ConditionsNote
  allocation?: AllocationNote
}

/** Both lists are in the order of the members. */
export interface Round {
  results: Measured[]
  /** For the next round. */
  paces: Pace[]
  /** Why two sides did not share a core. */
  unpinned?: string
  /** How the task failed as its allocations were counted. The round was then measured again without that. */
  uncounted?: string
}

/** Measures a task in one fresh process for each side. `known` is what the last round found. */
export async function measureRound(
  members: UnitSide[],
  known: Pace[] | undefined,
  options: RoundOptions,
): Promise<Round> {
  const { countAllocations = true } = options
  const start = performance.now()
  const out = mkdtempSync(join(options.scratch, 'out-'))
  const { flags, ballast } = members.length > 1 && options.pin ? drawEngine() : PLAIN_ENGINE
  const children: ScriptProcess[] = []
  let counting = false
  let uncounted: string
  try {
    for (const [index, { script, task }] of shuffled([...members.entries()])) {
      children[index] = new ScriptProcess(script, { task, ballast, out, flags }, options)
    }
    await Promise.all(children.map((child) => child.expect('ready')))
    const warmUps = children.map(
      (child) =>
        new WarmUp(
          (quota) => child.ask({ type: 'turn', ...quota }, 'warmed'),
          () => performance.now(),
        ),
    )
    if (known !== undefined) await warmAgain(warmUps, known, options)
    const paces = known ?? withSharedBatch(await findPaces(warmUps, options))
    const ready = await Promise.all(children.map((child) => child.ask({ type: 'next' }, 'ready')))
    const ids = ready.map(({ thread }, side) => thread ?? children[side].pid)
    const threaded = paces.some((pace) => pace.threaded)
    const unpinned = await pin(ids, threaded, options.pin)
    const turns = await takeTurns(children, planTurns(paces, performance.now() - start, options.longestMs))
    counting = countAllocations
    const reports = await Promise.all(
      children.map((child) => child.ask({ type: 'next', countAllocations }, 'done')),
    )
    await Promise.all(children.map((child) => child.close()))
    const results = reports.map(
      ({ samples, phases, emptyMs, concurrency, allocation }, side): Measured => ({
        batch: paces[side].batch,
        samples: new Float64Array(new Uint8Array(Buffer.from(samples, 'base64')).buffer),
        phases,
        allocation,
        // A task with threads may be waiting for its own, and that is part of its cost.
        turns: threaded ? turns[side].map((turn) => ({ ...turn, lostMs: 0 })) : turns[side],
        conditions: {
          kind: 'conditions',
          warmupCalls: warmUps[side].calls,
          warmupDuration: Math.round(warmUps[side].elapsedMs * NS_PER_MS),
          unsteady: known === undefined ? paces[side].unsteady : undefined,
          empty: emptyMs && emptyMs * NS_PER_MS,
          concurrency,
        },
      }),
    )
    return {
      results,
      unpinned,
      paces: paces.map((pace, side) => ({ ...pace, callMs: callMsOf(results[side]) })),
    }
  } catch (error) {
    if (!counting || !(error instanceof ScriptFailure)) throw error
    uncounted = error.message
  } finally {
    await Promise.all(children.map((child) => child.close(0)))
    rmSync(out, { recursive: true, force: true })
  }
  return { ...(await measureRound(members, known, { ...options, countAllocations: false })), uncounted }
}

/** The sides take short turns, in random order. */
async function takeTurns(children: ScriptProcess[], plan: TurnPlan): Promise<Measured['turns'][]> {
  const taken: Measured['turns'][] = children.map(() => [])
  let spentMs = 0
  for (let number = -plan.settling; number < plan.turns && spentMs < plan.limitMs; number++) {
    for (const [side, child] of shuffled([...children.entries()])) {
      const turn = await child.ask({ type: 'turn', ...plan.quotas[side], discard: number < 0 }, 'turn')
      if (number < 0) continue
      taken[side].push({ ...turn, at: Date.now() })
      spentMs += turn.busyMs
    }
  }
  return taken
}

function callMsOf({ turns, batch }: Measured): number {
  return median(turns.map(({ busyMs, samples }) => busyMs / samples / batch))
}

/** `ids` are those of the threads that run the task. */
export async function pin(ids: number[], threaded: boolean, wanted: boolean): Promise<string | undefined> {
  if (ids.length < 2) return undefined
  if (!wanted) return 'pinning is turned off'
  return threaded ? 'the task uses other threads or processes' : pinTogether(shuffled(ids))
}

/** One item or two, in random order. */
export function shuffled<Item>(items: Item[]): Item[] {
  return Math.random() < 0.5 ? items : items.toReversed()
}
