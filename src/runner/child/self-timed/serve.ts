// The child's end for a script that times itself: it gives the script its clocks, and reports when that has ended.
import { syncBuiltinESMExports } from 'node:module'
import { TIMING_BEGAN } from '../../discovery/trace-format.js'
import type { Assignment } from '../../protocol.js'
import { receive, send } from '../channel.js'
import { replaceClocks, replaceDateClock } from '../clocks.js'
import { CpuProfiler, realNow } from '../cpu-profiler.js'
import { CoreWatch } from './core-need.js'
import { ownClock } from './own-time.js'
import { followUserTiming } from './user-timing.js'

/** A profile is cut into stretches of so many milliseconds, which the runner gives to the figures. */
const STRETCH_MS = 5

export function serveSelfTimed({ purpose, selfTimed }: Assignment): void {
  if (purpose.mode === 'reported') {
    send({ type: 'ready' })
    receive()
  } else if (purpose.mode !== 'list') return
  const profiler =
    'instrument' in purpose && purpose.instrument === 'profiler' ? new CpuProfiler() : undefined
  const wallLead = Date.now() - realNow()
  let began = realNow()
  if (selfTimed)
    followClocks(purpose.mode === 'list', purpose.mode === 'reported' && purpose.ownTime, () => {
      if (selfTimed === 'surely') (process as NodeJS.EventEmitter).emit(TIMING_BEGAN)
      began = realNow()
    })
  if (profiler === undefined) return
  afterScript(() => {
    for (let from = began, end = realNow(); from < end; from += STRETCH_MS) {
      profiler.timed(from, from + STRETCH_MS)
      profiler.close({ calls: 1, ms: STRETCH_MS, at: wallLead + from + STRETCH_MS / 2 })
    }
    profiler.deliver()
  })
}

/** `onFirst` is called at the script's first reading of a clock. */
function followClocks(isListing: boolean, ownTime: boolean, onFirst: () => void): void {
  const watch = isListing ? new CoreWatch() : undefined
  const clock = ownTime ? ownClock() : realNow
  const userTiming = followUserTiming()
  let readings = 0
  replaceClocks(() => {
    if (readings++ === 0) {
      onFirst()
      watch?.begin()
    }
    return clock()
  })
  replaceDateClock()
  syncBuiltinESMExports()
  afterScript(() => send({ type: 'timing', ...userTiming(), readings, needsCore: watch?.need() }))
}

/** Calls `action` at the exit, after the script's own listeners, which may still measure or print. */
function afterScript(action: () => void): void {
  const { emit } = process as NodeJS.EventEmitter
  ;(process as NodeJS.EventEmitter).emit = function (event, ...args): boolean {
    const result = emit.call(this, event, ...args)
    if (event === 'exit') action()
    return result
  }
}
