// Reads from the turns of a warm-up whether, and from when, a task ran at its steady speed.
import { median, sum } from '../../../statistics/descriptive.js'
import type { WarmUpTurn } from '../../protocol.js'

/** A task's speed is changing where two quarters of the warm-up differ by more than this ratio. */
const CHANGING = 1.06

/** The same where a quarter is a single turn, which is noisier. */
const CHANGING_IN_ONE_TURN = 1.15

/** A task is warm once it is within this ratio of its final speed. */
const WARM = 1.1

/** It is not warm before the last time that it ran this much slower while it was being compiled. */
const RELAPSE = 1.3

/** The compiler is at work while other threads use more than this share of the task's time. */
const COMPILING = 0.1
const COMPILING_HARD = 0.3

/** From here on, busy threads alone no longer keep a warm-up going: they may be the task's own. */
export const COMPILER_WAIT_MS = 2000

/** That share is taken over the last so many milliseconds. */
const RECENT_MS = 60

/** Whether the last quarter of the turns goes on from the earlier ones in one direction. */
export function trendOf(turns: WarmUpTurn[]): 'speeding' | 'slowing' | undefined {
  if (turns.length < 2) return undefined
  const [last, previous, earlier] = [0, 1, 2].map((back) => quarter(turns, back))
  const limit = last.length === 1 ? CHANGING_IN_ONE_TURN : CHANGING
  if (slowdown(previous, last) > limit) return 'speeding'
  const rising = earlier.length > 0 && slowdown(last, previous) > 1 && slowdown(previous, earlier) > 1
  return rising && slowdown(last, earlier) > limit ? 'slowing' : undefined
}

/** The calls that it took to reach the final speed. It is 0 for a slow task whose first call was no slower. */
export function callsToWarm(turns: WarmUpTurn[]): number {
  const final = quarter(turns, 0)
  const width = Math.min(3, final.length)
  const usual = usualBackground(turns)
  const windows = turns.map((_, i) => turns.slice(i, i + width))
  const relapse = windows.findLastIndex(
    (window) => slowdown(window, final) > RELAPSE && isCompiling(window, usual),
  )
  const arrival = windows.findIndex((window, i) => {
    const ratio = slowdown(window, final)
    return i > relapse && ratio < WARM && ratio > 1 / WARM
  })
  return sum(turns.slice(0, arrival < 0 ? undefined : arrival + width - 1).map(({ calls }) => calls))
}

/** What other threads used over the last quarter, as a share of the task's time. */
export function usualBackground(turns: WarmUpTurn[]): number {
  return backgroundShare(quarter(turns, 0))
}

/** Whether other threads have lately been busier than they usually are for this task. */
export function isCompiling(turns: WarmUpTurn[], usual = 0): boolean {
  return recentShare(turns) > 1.5 * usual + COMPILING
}

/** Whether they have lately been as busy as they are with code that is new to the process. */
export function isCompilingHard(turns: WarmUpTurn[]): boolean {
  return recentShare(turns) > COMPILING_HARD
}

/** Whether the last quarter saw so much compiling that its median may be a speed that no longer holds. */
export function wasCompiling(turns: WarmUpTurn[]): boolean {
  return usualBackground(turns) > COMPILING_HARD
}

/** The milliseconds that a call lately took, with its hooks. */
export function recentCallMs(turns: WarmUpTurn[]): number {
  return median(quarter(turns, 0).map(({ busyMs, calls }) => busyMs / calls))
}

/** Counted back from the last, which is 0. */
function quarter(turns: WarmUpTurn[], back: number): WarmUpTurn[] {
  const size = Math.max(1, Math.floor(turns.length / 4))
  const end = Math.max(0, turns.length - back * size)
  return turns.slice(Math.max(0, end - size), end)
}

/**
 * How many times slower the calls of some turns were than those of others, as far as the machine does not
 * explain it. A task may follow the machine's speed wholly, or not at all, as when it waits.
 */
function slowdown(turns: WarmUpTurn[], others: WarmUpTurn[]): number {
  const ratioOf = (figure: (turn: WarmUpTurn) => number): number =>
    median(turns.map(figure)) / median(others.map(figure)) || 1
  const plain = ratioOf(({ ms, lostMs, calls }) => (ms - lostMs) / calls)
  return median([1, plain, plain / ratioOf(({ referenceMs }) => referenceMs)])
}

function recentShare(turns: WarmUpTurn[]): number {
  let from = turns.length
  for (let ms = 0; from > 0 && ms < RECENT_MS; ) ms += turns[--from].busyMs
  return backgroundShare(turns.slice(from))
}

function backgroundShare(turns: WarmUpTurn[]): number {
  return sum(turns.map(({ backgroundMs }) => backgroundMs)) / sum(turns.map(({ busyMs }) => busyMs)) || 0
}
