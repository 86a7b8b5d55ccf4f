import { currentRuntime } from './identity.js'

const actions: Set<() => void> = new Set()
let stopListening: (() => void) | undefined

/**
 * Calls `action`, perhaps twice, when the thread ends other than by a signal. Returns the way to take that back.
 * The latest action runs first. All share one listener, since Node prints a warning for more than ten.
 */
export function onExit(action: () => void): () => void {
  actions.add(action)
  stopListening ??= listen(() => {
    for (const each of [...actions].reverse()) each()
  })
  return () => {
    actions.delete(action)
    if (actions.size > 0) return
    stopListening?.()
    stopListening = undefined
  }
}

function listen(action: () => void): () => void {
  process.on('exit', action)
  if (currentRuntime().name !== 'deno') return () => void process.off('exit', action)
  // Deno has no `exit` event after `Deno.exit()` or an uncaught exception.
  const scope = globalThis as unknown as EventTarget
  const crash = (): void => {
    if (process.listenerCount('uncaughtException') === 0) action()
  }
  scope.addEventListener('unload', action)
  process.on('uncaughtExceptionMonitor', crash)
  return () => {
    process.off('exit', action).off('uncaughtExceptionMonitor', crash)
    scope.removeEventListener('unload', action)
  }
}
