import type { Steps } from '../../../harnesses/steps.js'
import { UNLIMITED } from '../../protocol.js'
import type { Sampler } from '../sampler.js'

/** The most calls at once. Their samples, and any parameters that the harness computes for them, take little memory. */
const CHUNK = 1024

/** Makes exactly so many calls, with their hooks, and keeps nothing of them. It returns their milliseconds. */
export function* makeCalls(sampler: Sampler, calls: number): Steps<number> {
  // This clock is one that fake timers leave alone.
  const start = process.uptime()
  for (let made = 0; made < calls; ) {
    // A first call alone shows whether the task is to be awaited, and whether it can be batched.
    const size = made === 0 ? 1 : Math.min(CHUNK, calls - made)
    const batch = sampler.batchable ? size : 1
    yield* sampler.turn('run', { batch, samples: size / batch, ms: UNLIMITED })
    sampler.discard()
    made += size
  }
  return 1000 * (process.uptime() - start)
}
