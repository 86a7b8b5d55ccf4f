// Turns in which all processes make the same calls, so that they meet the same inputs and leave the same state.
import { batchFor } from '../../../harnesses/batching.js'
import { type Quota, type TaskTurn, UNLIMITED } from '../../protocol.js'
import { interleave, type Play } from '../../rounds/interleave.js'
import type { Seat } from '../../rounds/pinning.js'
import type { ScriptProcess } from '../../script-process.js'

/** A turn has at most so many times the calls of the one before, since later calls may be far slower. */
const GROWTH = 4

/** No call is taken to be faster than this many milliseconds, whatever a clock says. */
const FASTEST_MS = 1e-6

export type TimedTurn = TaskTurn & { at: number }

/** The turns of one stage so far, and the size of the next. */
export class Stride<Turn extends TimedTurn = TimedTurn> {
  /** For each process. */
  readonly turns: Turn[][]
  calls = 0
  /** By the slowest process. A duration that a task gives itself counts, as it does for a harness. */
  spentMs = 0

  constructor(processes: number) {
    this.turns = Array.from({ length: processes }, () => [])
  }

  get threaded(): boolean {
    return this.turns.some((turns) => turns.at(-1)?.threaded)
  }

  /** Enters a cycle: one turn of each process. */
  add(cycle: Turn[]): void {
    for (const [i, turn] of cycle.entries()) this.turns[i].push(turn)
    this.calls += cycle[0].calls
    this.spentMs += Math.max(...cycle.map(lengthOf))
  }

  /** A turn of about `turnMs` for the slowest process, and of at most `mostCalls`. */
  quota(turnMs: number, mostCalls: number): Quota {
    if (this.calls === 0) return { batch: 1, samples: 1, ms: UNLIMITED }
    const last = this.turns.map((turns) => turns[turns.length - 1])
    const [{ calls }] = last
    const wanted = Math.min(
      GROWTH * calls,
      Math.ceil((turnMs * calls) / Math.max(...last.map(lengthOf))),
      mostCalls,
    )
    const fastestMs = Math.max(FASTEST_MS, Math.min(...last.map(({ ms }) => ms)) / calls)
    const batch = last.every(({ batchable }) => batchable) ? Math.min(batchFor(fastestMs), wanted) : 1
    return { batch, samples: Math.floor(wanted / batch), ms: UNLIMITED }
  }
}

export interface Pacing<Turn extends TimedTurn> extends Pick<Play, 'pin' | 'together'> {
  turnMs: number
  /** The most calls that are still to be made. At 0, the stage is over. */
  left(stride: Stride<Turn>): number
  ready?(child: ScriptProcess): Promise<Seat>
  /** Called after each cycle. */
  onCycle?(stride: Stride<Turn>): Promise<void> | undefined
}

/** Has the processes make the same calls, for as long as `pacing` has any left. */
export async function stepThrough<Turn extends TimedTurn = TimedTurn>(
  children: ScriptProcess[],
  { turnMs, left, ready, onCycle, ...play }: Pacing<Turn>,
): Promise<Stride<Turn>> {
  const stride = new Stride<Turn>(children.length)
  let quota: Quota
  let cycle: Turn[] = []
  const players = children.map((child, i) => ({
    ready: ready && (() => ready(child)),
    async turn(): Promise<Turn> {
      const turn = {
        ...(await child.ask({ type: 'turn', ...quota }, 'turn')),
        at: Date.now(),
      } as TimedTurn as Turn
      cycle[i] = turn
      if (Object.keys(cycle).length < children.length) return turn
      stride.add(cycle)
      cycle = []
      await onCycle?.(stride)
      return turn
    },
  }))
  const more = (): boolean => {
    const calls = left(stride)
    if (calls > 0) quota = stride.quota(turnMs, calls)
    return calls > 0
  }
  await interleave(players, { ...play, more })
  return stride
}

function lengthOf({ ms, lostMs, busyMs, calls }: TaskTurn): number {
  return Math.max(ms - lostMs, busyMs, calls * FASTEST_MS)
}
