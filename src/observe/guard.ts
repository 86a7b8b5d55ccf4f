import { isThenable } from '../runtime/thenables.js'
import type { Event, Handler } from './event.js'
import { stringify } from './values.js'

/** A handler may make events of its own, but not without end. */
const MOST_DEPTH = 2

let depth = 0

/** A function that turns the first problem that it is told of into a process warning, and ignores the rest. */
export function warnOnce(): (error: unknown) => void {
  let warned = false
  return (error) => {
    if (!warned) process.emitWarning(`an event was not handled: ${stringify(error)}`, 'PerfrecWarning')
    warned = true
  }
}

/** Wraps a handler so that nothing it does can break its caller. */
export function guarded(handler: Handler, onError: (error: unknown) => void = warnOnce()): Handler {
  if (typeof handler !== 'function') throw new TypeError('a handler must be a function that takes an event')
  const report = (error: unknown): void => {
    try {
      onError(error)
    } catch {
      // There is nobody left to tell.
    }
  }
  return (event: Event) => {
    if (depth >= MOST_DEPTH) return
    depth++
    try {
      const result: unknown = handler(event)
      if (result !== undefined && isThenable(result)) result.then(undefined, report)
    } catch (error) {
      report(error)
    } finally {
      depth--
    }
  }
}
