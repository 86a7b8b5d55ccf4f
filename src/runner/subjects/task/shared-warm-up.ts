// Warms a task in processes that serve other tasks too. Much of its code is warm already, so it takes only what it needs.
import { randomBelow } from '../../../runtime/ids.js'
import type { WarmUpTurn } from '../../protocol.js'
import type { RoundSettings } from '../kind.js'
import { COMPILER_WAIT_MS, isCompiling, isCompilingHard, trendOf } from './steady-state.js'
import { type Stride, stepThrough, type TimedTurn } from './stride.js'
import type { Pace } from './turn-length.js'
import type { Visit } from './walk.js'
import { paceOf } from './warm-up.js'

const TURN_MS = 10

/** The least milliseconds are drawn from this range, so that no periodic cost always falls into the timed turns. */
const LEAST_MS = { from: 40, spread: 20 }

/**
 * The most milliseconds to wait for the compiler: for code that is new to the process, and for code that earlier tasks
 * have run. A longer wait makes pairs dearer and no more alike.
 */
const WAIT_MS = { cold: 500, warm: 80 }

type Warming = Stride<TimedTurn & WarmUpTurn>

/**
 * Has all processes make the same calls until their compilers rest. In a task's first steady round, it
 * also goes on while the task's speed is changing.
 */
export async function warmInStep(
  { children, after }: Pick<Visit, 'children' | 'after'>,
  isFirst: boolean,
  settings: Pick<RoundSettings, 'warmupMs' | 'longestWarmupMs'>,
): Promise<{ stride: Warming; paces: Pace[] }> {
  const { warmupMs, longestWarmupMs } = settings
  const leastMs = warmupMs ?? Math.min(longestWarmupMs, LEAST_MS.from + randomBelow(LEAST_MS.spread))
  const searches = isFirst && warmupMs === undefined
  // Only a long wait tells a task that works in the thread pool from one that is being compiled.
  const waitMs = (turns: WarmUpTurn[]): number =>
    searches && turns[0].awaited
      ? COMPILER_WAIT_MS
      : WAIT_MS[after === 0 || isCompilingHard(turns) ? 'cold' : 'warm']
  const goesOn = ({ turns, spentMs }: Warming): boolean =>
    warmupMs === undefined &&
    spentMs < longestWarmupMs &&
    turns.some((own) => (spentMs < waitMs(own) && isCompiling(own)) || (searches && trendOf(own)))
  const hasRoom = ({ turns }: Warming): boolean => !turns.some((own) => own.at(-1)?.crowded)
  const stride: Warming = await stepThrough<TimedTurn & WarmUpTurn>(children, {
    turnMs: TURN_MS,
    together: () => true,
    left: (soFar) =>
      hasRoom(soFar) && (soFar.calls === 0 || soFar.spentMs < leastMs || goesOn(soFar)) ? Infinity : 0,
  })
  const { batch } = stride.quota(TURN_MS, Infinity)
  const paces = stride.turns.map((turns) => {
    // Too few turns to tell a trend from noise are no ground for a warning.
    const pace = paceOf({ turns, batch }, searches && turns.length >= 4 ? trendOf(turns) : undefined)
    return stride.spentMs < COMPILER_WAIT_MS ? { ...pace, threaded: stride.threaded } : pace
  })
  return { stride, paces }
}
