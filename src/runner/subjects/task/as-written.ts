// Runs a task as its author wrote it: with the warm-up and the calls that the script states, and no others.
import { LONG_PAIR } from '../../../analysis/verdicts/rare-costs.js'
import type { Extent } from '../../../harnesses/host.js'
import type { Extras } from '../../protocol.js'
import type { RoundSettings } from '../kind.js'
import { type Stride, stepThrough } from './stride.js'
import type { Visit } from './walk.js'

/** The milliseconds of a turn: where it is timed, and where it only has to happen. */
const TURN_MS = { timed: 2, untimed: 20 }

/** Where the script leaves them to its harness: the milliseconds of a warm-up, and those of a task that is not measured. */
const USUAL_MS = { warmUp: 100, unmeasured: { warmUp: 10, run: 60 } }

/** The most calls of a cold task. */
const COLD_CALLS = 10

/** A long pair may take so many times as long as another, up to its own limit. */
const LONGER = 10

/** How long to call a task where its script does not say. */
export interface Lengths {
  warmUpMs: number
  runMs: number
  /** The run goes on to the calls of a long pair where they take no longer than this. */
  longMs?: number
  /** Whether these times also cut short what the script states. */
  brief?: boolean
  /** Whether only the first calls are made. */
  cold?: boolean
}

export interface Written {
  warmUp?: Stride
  run: Stride
}

export function measuredLengths({
  warmupMs,
  longestWarmupMs,
  longestMs,
  brief,
  cold,
}: RoundSettings): Lengths {
  return {
    warmUpMs: warmupMs ?? Math.min(brief ? Infinity : USUAL_MS.warmUp, longestWarmupMs),
    runMs: longestMs,
    longMs: brief ? 0 : Math.min(LONG_PAIR.mostMs, LONGER * longestMs),
    brief,
    cold,
  }
}

/** For a task that is watched, or is called only for what it leaves to later ones. */
export function unmeasuredLengths({ warmUpMs, runMs, brief }: Omit<Lengths, 'longMs' | 'cold'>): Lengths {
  const { warmUp, run } = USUAL_MS.unmeasured
  return { warmUpMs: Math.min(warmUp, warmUpMs), runMs: Math.min(run, runMs), brief }
}

/** Whether a script allows a task just so many calls, and so may have inputs for no more. */
export function isCounted({ stated }: Visit): boolean {
  return stated.run.ms === 0
}

/** Takes a task through both stages, and leaves its run open. Only `timed` turns are taken one after the other. */
export async function runAsWritten(
  visit: Visit,
  lengths: Lengths,
  use: 'timed' | 'watched' | 'unmeasured',
  extras: Extras = {},
): Promise<Written> {
  const { children, seating, stated } = visit
  const hasWarmUp = !lengths.cold && (stated.warmup.ms !== 0 || Boolean(stated.warmup.calls))
  const collect = use === 'timed' && children.length > 1 && !lengths.cold
  await visit.begin({ warmUp: hasWarmUp, unmeasured: use === 'unmeasured', collect, ...extras })
  const untimed = { turnMs: TURN_MS.untimed, together: () => true }
  const warmUp = hasWarmUp
    ? await stepThrough(children, {
        ...untimed,
        left: callsLeft(stated.warmup, lengths.warmUpMs, { brief: lengths.brief }),
      })
    : undefined
  const left = callsLeft(stated.run, lengths.runMs, lengths)
  if (use !== 'timed') {
    await Promise.all(children.map((child) => visit.beginRun(child)))
    return { warmUp, run: await stepThrough(children, { ...untimed, left }) }
  }
  const run = await stepThrough(children, {
    turnMs: TURN_MS.timed,
    left,
    pin: seating,
    ready: (child) => visit.beginRun(child, warmUp?.threaded),
    onCycle: ({ threaded }) =>
      threaded ? seating.seat(children.map(({ pid }) => ({ thread: pid, threaded }))) : undefined,
  })
  return { warmUp, run }
}

/** Gives the most calls that a stage has left. It lasts until it has had both its calls and its time. */
export function callsLeft(
  { calls: stated, ms }: Extent,
  usualMs: number,
  { longMs = 0, brief, cold }: Pick<Lengths, 'longMs' | 'brief' | 'cold'>,
): (stride: Pick<Stride, 'calls' | 'spentMs'>) => number {
  return ({ calls, spentMs }) => {
    if (calls === 0) return 1
    if ((brief || cold) && spentMs >= usualMs) return 0
    if (cold) return Math.min(COLD_CALLS, stated ?? Infinity) - calls
    if (spentMs < (ms ?? usualMs)) return Infinity
    const fitsLong = ms === undefined && (LONG_PAIR.calls * spentMs) / calls < longMs
    return Math.max(stated ?? 0, fitsLong ? LONG_PAIR.calls : 0) - calls
  }
}
