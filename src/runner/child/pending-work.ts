// Finds the work that a task's call starts and does not wait for.
import { promiseHooks } from 'node:v8'
import type { PendingWork } from '../../analysis/findings/run.js'
import type { Subject } from '../../harnesses/host.js'

/** Gives a subject to call in place of this one, and tells after the call what it has left pending. */
export function followWork(subject: Subject): { subject: Subject; pending(): PendingWork | undefined } {
  if (!('fn' in subject)) return { subject, pending: () => undefined }
  /** The promises that stand for code which is to run later: those of `then` and `await`. */
  const waiting = new Set<Promise<unknown>>()
  const forget = (promise: Promise<unknown>): boolean => waiting.delete(promise)
  let timersBefore = 0
  let stopSettling: () => void = () => {}
  function fn(this: unknown): unknown {
    timersBefore = countTimers()
    stopSettling = promiseHooks.createHook({ before: forget, settled: forget }) as () => void
    const stop = promiseHooks.onInit((promise, parent: unknown) => parent && waiting.add(promise))
    try {
      return (subject as { fn(): unknown }).fn.call(this)
    } finally {
      stop()
    }
  }
  return {
    subject: Object.create(subject, { fn: { value: fn } }),
    pending(): PendingWork | undefined {
      stopSettling()
      if (countTimers() > timersBefore) return 'timer'
      return waiting.size > 0 ? 'promise' : undefined
    },
  }
}

function countTimers(): number {
  return process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout' || kind === 'Immediate').length
}
