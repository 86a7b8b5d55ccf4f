import { setImmediate } from 'node:timers/promises'
import { setFlagsFromString } from 'node:v8'
import type { Stage, Subject } from '../../../harnesses/host.js'
import type { Steps } from '../../../harnesses/steps.js'
import type { Quota, Turn, Weight } from '../../protocol.js'
import { makeCalls } from '../retention/calls.js'
import { liveBytes } from '../retention/live-bytes.js'
import { Sampler } from '../sampler.js'
import type { Instrument } from '../serve-task.js'

/** The compilers get so many milliseconds of calls. What they would add to the heap later looks like a slow leak. */
const COMPILING_MS = 50
const NO_COMPILERS = ['--no-turbofan', '--no-maglev', '--no-sparkplug']

/** Taken before fake timers can replace it. */
const nextTurnOfLoop: () => Promise<void> = setImmediate

/** Makes a task's calls, and weighs the memory that is alive after each turn. A turn may have no calls. */
export class Scale implements Instrument {
  readonly sampler: Sampler
  private spentMs = 0

  constructor(subject: Subject) {
    this.sampler = new Sampler(subject)
    // Node holds on to its first pool of small buffers. The step to the second is taken before any reading.
    for (let i = 0; i < 4; i++) Buffer.allocUnsafe(Buffer.poolSize / 3)
  }

  *turn(_: Stage, { batch, samples }: Quota): Steps<Turn & Weight> {
    if (this.spentMs > COMPILING_MS) for (const flag of NO_COMPILERS) setFlagsFromString(flag)
    const calls = batch * samples
    const ms = yield* makeCalls(this.sampler, calls)
    this.spentMs += ms
    try {
      // Callbacks and finalizers that are due hold memory until they have run.
      yield nextTurnOfLoop()
    } catch {
      // A harness that runs synchronously cannot wait.
    }
    const start = process.uptime()
    const { all: bytes, free: freeBytes } = liveBytes()
    const weighingMs = 1000 * (process.uptime() - start)
    return { samples, calls, ms, lostMs: 0, busyMs: ms, bytes, freeBytes, weighingMs }
  }
}
