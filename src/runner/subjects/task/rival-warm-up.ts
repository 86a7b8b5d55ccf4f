// Warms the rivals of a round, each at its own speed.
import { shuffled } from '../../rounds/order.js'
import type { RoundSettings } from '../kind.js'
import { warmInStep } from './shared-warm-up.js'
import { COMPILER_WAIT_MS, isCompiling } from './steady-state.js'
import { type Pace, withSharedBatch } from './turn-length.js'
import type { Visit } from './walk.js'

/**
 * Warms one process after the other, so that a round needs only its own core. No round takes its length over from
 * the `earlier` one: a chance of the first would then favour one rival in all, where no interval could show it.
 */
export async function warmRivals(
  { children, after }: Pick<Visit, 'children' | 'after'>,
  { paces: earlier }: { paces?: Pace[] },
  settings: Pick<RoundSettings, 'warmupMs' | 'longestWarmupMs'>,
): Promise<{ paces: Pace[]; warmed: { calls: number; ms: number; unsteady: Pace['unsteady'] }[] }> {
  const all: { pace: Pace; calls: number; ms: number }[] = []
  for (const [i, child] of shuffled([...children.entries()])) {
    const { stride, paces } = await warmInStep({ children: [child], after }, earlier === undefined, settings)
    const [[pace], [turns]] = [paces, stride.turns]
    // Waiting for the thread pool does not cancel between rivals, so even a little of it needs free cores.
    const isPooled = turns[0].awaited && stride.spentMs >= COMPILER_WAIT_MS && isCompiling(turns)
    const threaded = pace.threaded || isPooled || earlier?.[i].threaded === true
    all[i] = { pace: { ...pace, threaded }, calls: stride.calls, ms: stride.spentMs }
  }
  return {
    paces: withSharedBatch(all.map(({ pace }) => pace)),
    warmed: all.map(({ pace: { unsteady }, calls, ms }) => ({ calls, ms, unsteady })),
  }
}
