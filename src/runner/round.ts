import { mkdtempSync, rmSync } from 'node:fs'
import { join, resolve } from 'node:path'
import type { PhasesNote } from '../points/notes.js'
import { sum } from '../statistics/descriptive.js'
import { batchFor } from './batching.js'
import { pinTogether } from './pinning.js'
import type { Member } from './plan.js'
import type { Ready, Turn } from './protocol.js'
import { ScriptProcess } from './script-process.js'
import type { Limits } from './side.js'

const TURN_MS = 1

/** A process is measured for at least this many milliseconds. Fresh processes tell more than long ones. */
const SHORTEST_MS = 80

/** And for this many calls where its time allows, so that it meets what happens once in a thousand. */
const CALLS = 1000

/** And for this many turns, likewise. */
const TURNS = 8

/**
 * The collector's helper threads would wait for another core, or spill into the other side's turn. Without
 * them the noise between pairs is about half, and all the garbage that a task makes is charged to it.
 */
const LOCKSTEP_FLAGS = ['--single-threaded-gc']

export interface RoundOptions extends Limits {
  warmupMs: number
  /** The most milliseconds to measure one process for. */
  longestMs: number
  pin: boolean
}

/** What one process measured. */
export interface Measured {
  batch: number
  samples: Float64Array
  phases?: PhasesNote['phases']
  turns: (Turn & { at: number })[]
}

export interface Round {
  /** In the order of the members. */
  results: Measured[]
  /** Why two sides did not share a core. */
  unpinned?: string
}

/** Measures a task in one fresh process for each side. The processes take short turns, in random order. */
export async function measureRound(members: Member[], options: RoundOptions): Promise<Round> {
  const out = mkdtempSync(join(options.scratch, 'out-'))
  const children: ScriptProcess[] = []
  try {
    for (const [index, { script, task }] of shuffled([...members.entries()])) {
      const assignment = {
        script: resolve(script.side.cwd, script.path),
        task,
        callOthers: script.callOthers,
        warmupMs: options.warmupMs,
      }
      children[index] = new ScriptProcess(
        script.side,
        assignment,
        out,
        options,
        members.length > 1 && options.pin ? LOCKSTEP_FLAGS : [],
      )
    }
    const ready = await Promise.all(children.map((child) => child.expect('ready')))
    const threaded = ready.some((side) => side.threaded)
    const unpinned = await pin(children, threaded, options.pin)
    const results: Measured[] = batchSizes(ready).map((batch) => ({
      batch,
      samples: new Float64Array(),
      turns: [],
    }))
    for (
      const start = performance.now();
      !enough(results, ready, (performance.now() - start) / children.length, options.longestMs);
    ) {
      for (const [index, child] of shuffled([...children.entries()])) {
        child.send({ type: 'turn', ms: TURN_MS, batch: results[index].batch })
        const turn = await child.expect('turn')
        // A task with threads may be waiting for its own, and that is part of its cost.
        results[index].turns.push({ ...turn, lostMs: threaded ? 0 : turn.lostMs, at: Date.now() })
      }
    }
    for (const child of children) child.send({ type: 'stop' })
    for (const [index, child] of children.entries()) {
      const { samples, phases } = await child.expect('done')
      results[index].phases = phases
      results[index].samples = new Float64Array(new Uint8Array(Buffer.from(samples, 'base64')).buffer)
    }
    await Promise.all(children.map((child) => child.close()))
    return { results, unpinned }
  } finally {
    await Promise.all(children.map((child) => child.close(0)))
    rmSync(out, { recursive: true, force: true })
  }
}

/** Whether the sides have been measured for long enough, at so many milliseconds each. */
function enough(results: Measured[], ready: Ready[], ms: number, longestMs: number): boolean {
  if (results[0].turns.length === 0 || ms < Math.min(SHORTEST_MS, longestMs)) return false
  if (ms >= longestMs) return true
  return results.every(({ batch, turns }, side) => {
    const reachable = CALLS * ready[side].callMs < longestMs
    return turns.length >= TURNS && (!reachable || batch * sum(turns.map(({ samples }) => samples)) >= CALLS)
  })
}

async function pin(
  children: ScriptProcess[],
  threaded: boolean,
  wanted: boolean,
): Promise<string | undefined> {
  if (children.length < 2) return undefined
  if (!wanted) return 'pinning is turned off'
  return threaded
    ? 'the task uses other threads or processes'
    : pinTogether(shuffled(children).map(({ pid }) => pid))
}

/** The same for both sides where that is possible, so that the clock's cost weighs on both alike. */
function batchSizes(ready: Ready[]): number[] {
  const shared = batchFor(Math.min(...ready.map(({ callMs }) => callMs)))
  return ready.map(({ callMs, batchable }) =>
    !batchable ? 1 : shared * callMs < TURN_MS ? shared : batchFor(callMs),
  )
}

/** One item or two, in random order. */
export function shuffled<Item>(items: Item[]): Item[] {
  return Math.random() < 0.5 ? items : items.toReversed()
}
