// A cheap look at whether a task's calls keep memory, in the process that timed them. Where it sees growth, which
// may well be a cache's or the compiler's, the runner measures that in a process of its own.
import type { Steps } from '../../../harnesses/steps.js'
import type { FirstLook } from '../../protocol.js'
import type { Sampler } from '../sampler.js'
import { makeCalls } from './calls.js'
import { type Live, liveBytes } from './live-bytes.js'

/** The least milliseconds of calls between two collections, and the most such windows. */
const WINDOW = { ms: 5, most: 3 }

/** What start-up and the compiler may add to the heap, in bytes, however few the calls. */
const ONE_TIME = { all: 2e6, large: 0 }

/** Fewer bytes a call than this are no growth. To keep anything at all takes twice as many. */
const LEAST_BYTES = 4

/** `before` is the memory ahead of the task's first call, and `calls` is how many it has had since. */
export function* firstLook(sampler: Sampler, before: Live, calls: number): Steps<FirstLook> {
  let last = liveBytes()
  // A table that doubles grows too seldom to do so in a window.
  for (const part of ['all', 'large'] as const)
    if (last[part] - before[part] > ONE_TIME[part] + LEAST_BYTES * calls) return { grows: true, calls }
  for (let window = 0; window < WINDOW.most; window++) {
    let size = 0
    for (let ms = 0, next = 1; ms < WINDOW.ms; next *= 2) {
      ms += yield* makeCalls(sampler, next)
      size += next
    }
    const now = liveBytes()
    // Memory that was freed meanwhile could hide a leak.
    if (Math.abs(now.all - last.all) < LEAST_BYTES * size) return { grows: false, calls }
    last = now
  }
  return { grows: true, calls }
}
