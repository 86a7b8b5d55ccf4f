// Warms a task in processes that serve other tasks too. Much of its code is warm already, so it takes only what it needs.
import { randomBelow } from '../../../runtime/ids.js'
import type { WarmUpTurn } from '../../protocol.js'
import type { ScriptProcess } from '../../script-process.js'
import type { RoundSettings } from '../kind.js'
import { COMPILER_WAIT_MS, isCompiling, trendOf } from './steady-state.js'
import { type Stride, stepThrough, type TimedTurn } from './stride.js'
import type { Pace } from './turn-length.js'
import { paceOf } from './warm-up.js'

const TURN_MS = 10

/** The least milliseconds are drawn from this range, so that no periodic cost always falls into the timed turns. */
const LEAST_MS = { from: Number(process.env.X_WARM ?? 40), spread: 20 }

type Warming = Stride<TimedTurn & WarmUpTurn>

/**
 * Has all processes make the same calls until their compilers rest. The first time, which has no `known` paces, it
 * also goes on while the task's speed is changing.
 */
export async function warmInStep(
  children: ScriptProcess[],
  known: Pace[] | undefined,
  settings: Pick<RoundSettings, 'warmupMs' | 'longestWarmupMs'>,
): Promise<{ stride: Warming; paces: Pace[] }> {
  const { warmupMs, longestWarmupMs } = settings
  const leastMs = warmupMs ?? Math.min(longestWarmupMs, LEAST_MS.from + randomBelow(LEAST_MS.spread))
  const searches = known === undefined && warmupMs === undefined
  const goesOn = ({ turns, spentMs }: Warming): boolean =>
    warmupMs === undefined &&
    spentMs < longestWarmupMs &&
    turns.some(
      (own, i) =>
        (spentMs < Number(process.env.X_WAIT ?? COMPILER_WAIT_MS) &&
          isCompiling(own, known?.[i].background)) ||
        (searches && trendOf(own)),
    )
  const stride: Warming = await stepThrough<TimedTurn & WarmUpTurn>(children, {
    turnMs: TURN_MS,
    together: () => true,
    left: (soFar) => (soFar.calls === 0 || soFar.spentMs < leastMs || goesOn(soFar) ? Infinity : 0),
  })
  const { batch } = stride.quota(TURN_MS, Infinity)
  const paces = stride.turns.map((turns, i) => {
    // Too few turns to tell a trend from noise are no ground for a warning.
    const pace = paceOf({ turns, batch }, searches && turns.length >= 4 ? trendOf(turns) : undefined)
    // Threads that were busy for all of the wait are the task's own. Any others were the compiler's.
    if (stride.spentMs >= COMPILER_WAIT_MS) return pace
    return { ...pace, background: known?.[i].background ?? 0, threaded: stride.threaded }
  })
  return { stride, paces }
}
